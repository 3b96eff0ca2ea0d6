//! The settings that SQLite has for the whole process.

use std::ffi::{c_int, c_void};
use std::ptr;
use std::sync::Once;

use rusqlite::ffi;

/// To be called before a connection opens. If the program has used SQLite already, nothing changes.
pub(super) fn configure() {
    static ONCE: Once = Once::new();
    // SAFETY: The arguments have the types that each option documents, and SQLite keeps no pointer.
    // The service's other threads wait here, and once SQLite is in use it refuses both calls.
    ONCE.call_once(|| unsafe {
        let none: c_int = 0;
        // Otherwise each allocation takes a lock that all connections share, to count its bytes.
        ffi::sqlite3_config(ffi::SQLITE_CONFIG_MEMSTATUS, none);
        // Otherwise each temporary table, such as that of a sort or of `CHECK (… IN …)`, starts with
        // 20 pages, which the allocator fetches from the system and returns for every statement.
        let no_memory = ptr::null_mut::<c_void>();
        ffi::sqlite3_config(ffi::SQLITE_CONFIG_PAGECACHE, no_memory, none, none);
    });
}

//! The present second as text, which every request needs for its log line and many for their answer.

use std::cell::Cell;

use jiff::Timestamp;

/// Gives `use_text` the time as `YYYY-MM-DDTHH:MM:SSZ`. It is formatted once for each second.
pub(crate) fn with_second_text(time: Timestamp, use_text: impl FnOnce(&str)) {
    thread_local! {
        static LATEST: Cell<Option<(i64, String)>> = const { Cell::new(None) };
    }
    let second = time.as_second();
    let known = LATEST.try_with(Cell::take).ok().flatten();
    let latest = (known.filter(|(latest, _)| *latest == second))
        .unwrap_or_else(|| (second, time.strftime("%Y-%m-%dT%H:%M:%SZ").to_string()));
    use_text(&latest.1);
    let _ = LATEST.try_with(|known| known.set(Some(latest)));
}

//! Closes the cycles of the model: a resource has fields and views, and those refer to resources.
//!
//! Statics can refer to each other in a circle. Safe code cannot build one of plain references at
//! run time, so each resource gets its address first, and its contents last.

use std::ptr;

use eads_model::access::Access;
use eads_model::resource::{Address, IdKind, Legacy, Mapping, Resource, View};

use crate::model::resources::ResourceId;

/// What stands for a resource in a table that is about to go through [`Knot::refer`].
pub(super) static PENDING: Resource = blank();

static NO_VIEW: View = View {
    resource: &PENDING,
    members: &[],
};

const fn blank() -> Resource {
    Resource {
        name: "",
        collection: "",
        path: "",
        address: Address::ID,
        table: "",
        mapping: Mapping::MANAGED,
        access: Access::OPEN,
        ids: IdKind::Counter,
        fields: &[],
        aliases: &[],
        searches: &[],
        unique: &[],
        detail: &NO_VIEW,
        summary: &NO_VIEW,
        legacy: Legacy::NONE,
    }
}

/// The places of the resources, by `ResourceId`.
pub(super) struct Knot(Vec<*mut Resource>);

impl Knot {
    pub fn new(count: usize) -> Self {
        let place = |_| Box::into_raw(Box::new(blank()));
        Self((0..count).map(place).collect())
    }

    /// Points a reference, in a table that will not move again, at the place of a resource.
    pub fn refer(&self, reference: &mut &'static Resource, to: ResourceId) {
        // SAFETY: a reference is laid out as a pointer, and this one is to a whole `Resource` that
        // is never freed. Written as a pointer, it borrows nothing until someone reads it.
        unsafe {
            ptr::from_mut(reference)
                .cast::<*mut Resource>()
                .write(self.0[to.0])
        }
    }

    /// Puts each resource in its place.
    ///
    /// # Safety
    ///
    /// Nothing may have read a reference that [`refer`](Self::refer) wrote.
    pub unsafe fn tie(self, resources: Vec<Resource>) -> Vec<&'static Resource> {
        let fill = |(place, resource): (*mut Resource, Resource)| {
            // SAFETY: the caller vouches that nothing borrows the place, and this is its last write.
            unsafe {
                place.write(resource);
                &*place
            }
        };
        self.0.into_iter().zip(resources).map(fill).collect()
    }
}

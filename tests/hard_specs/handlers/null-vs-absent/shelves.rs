use eads_runtime::{Context, Result};

use super::App;
use crate::generated::dto;
use crate::generated::shelves::*;

impl Handlers for App {
    async fn create_shelf(&self, _: &mut Context, body: dto::Shelf) -> Result<CreateShelfResponse> {
        Ok(CreateShelfResponse::Created(body))
    }

    async fn update_shelf(
        &self,
        _: &mut Context,
        _: UpdateShelfParams,
        body: dto::ShelfChange,
    ) -> Result<UpdateShelfResponse> {
        let mut shelf = dto::Shelf::default();
        body.zone.apply_to(&mut shelf.zone);
        Ok(UpdateShelfResponse::Ok(shelf))
    }
}

use eads_runtime::{Context, Result};

use super::App;
use crate::generated::dto;
use crate::generated::shelves::*;

impl Handlers for App {
    async fn get_shelf(&self, _: &mut Context, params: GetShelfParams) -> Result<GetShelfResponse> {
        Ok(GetShelfResponse::Ok(dto::Shelf {
            id: Some(params.shelf_id),
            label: Some(format!("{:?} {:?}", params.depth, params.depth_header)),
        }))
    }

    async fn delete_shelf(
        &self,
        _: &mut Context,
        _: DeleteShelfParams,
    ) -> Result<DeleteShelfResponse> {
        Ok(DeleteShelfResponse::NoContent)
    }
}

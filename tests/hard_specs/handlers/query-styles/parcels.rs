use eads_runtime::{Context, Result};

use super::App;
use crate::generated::dto;
use crate::generated::parcels::*;

impl Handlers for App {
    async fn list_parcels(
        &self,
        _: &mut Context,
        params: ListParcelsParams,
    ) -> Result<ListParcelsResponse> {
        Ok(ListParcelsResponse::Ok(vec![dto::Parcel {
            id: Some(format!("{params:?}")),
            ..Default::default()
        }]))
    }
}

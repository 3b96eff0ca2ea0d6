use eads_runtime::{Context, Result};

use super::App;
use crate::generated::bays::*;
use crate::generated::dto;

impl Handlers for App {
    async fn list_bay_parcels(
        &self,
        _: &mut Context,
        params: ListBayParcelsParams,
    ) -> Result<ListBayParcelsResponse> {
        Ok(ListBayParcelsResponse::Ok(vec![dto::Parcel {
            id: Some(format!("{params:?}")),
            sealed: None,
        }]))
    }
}

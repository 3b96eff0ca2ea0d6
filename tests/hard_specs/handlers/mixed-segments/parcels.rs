use eads_runtime::{Context, Result};

use super::App;
use crate::generated::dto;
use crate::generated::parcels::*;

impl Handlers for App {
    async fn get_parcel(
        &self,
        _: &mut Context,
        params: GetParcelParams,
    ) -> Result<GetParcelResponse> {
        Ok(GetParcelResponse::Ok(dto::Parcel {
            id: Some(format!("{params:?}")),
            sealed: None,
        }))
    }

    async fn export_parcel(
        &self,
        _: &mut Context,
        params: ExportParcelParams,
    ) -> Result<ExportParcelResponse> {
        Ok(ExportParcelResponse::Ok(dto::Parcel {
            id: Some(format!("{params:?}")),
            sealed: None,
        }))
    }

    async fn seal_parcel(
        &self,
        cx: &mut Context,
        params: SealParcelParams,
    ) -> Result<SealParcelResponse> {
        cx.response_headers()
            .insert("x-sealed", params.parcel_id.parse()?);
        Ok(SealParcelResponse::NoContent)
    }
}

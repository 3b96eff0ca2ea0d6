use eads_runtime::{Context, Result};

use super::App;
use crate::generated::dto;
use crate::generated::scans::*;

impl Handlers for App {
    async fn create_scan(
        &self,
        _: &mut Context,
        body: dto::CreateScanBody,
    ) -> Result<CreateScanResponse> {
        let photos: Vec<&[u8]> = body.photos.iter().map(AsRef::as_ref).collect();
        Ok(CreateScanResponse::Created(dto::Scan {
            id: Some(format!("{} {:?} {photos:?}", body.meta.bay, body.urgent)),
            photo_count: Some(photos.len().try_into()?),
        }))
    }
}

use eads_runtime::{Context, Result};

use super::App;
use crate::generated::dto;
use crate::generated::variants::*;

impl Handlers for App {
    async fn name_variants(
        &self,
        _: &mut Context,
        body: dto::Sample,
    ) -> Result<NameVariantsResponse> {
        Ok(NameVariantsResponse::Ok(format!("{body:?}")))
    }

    async fn get_shape(&self, _: &mut Context) -> Result<GetShapeResponse> {
        let square = dto::Square {
            size: 2,
            ..Default::default()
        };
        Ok(GetShapeResponse::Ok(dto::Shape::Square(square)))
    }
}

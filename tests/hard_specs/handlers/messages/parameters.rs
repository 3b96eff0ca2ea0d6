use eads_runtime::{Context, Result};

use super::App;
use crate::generated::parameters::*;

impl Handlers for App {
    async fn read_path(&self, _: &mut Context, params: ReadPathParams) -> Result<ReadPathResponse> {
        Ok(ReadPathResponse::Ok(format!("{params:?}")))
    }

    async fn read_others(
        &self,
        _: &mut Context,
        params: ReadOthersParams,
    ) -> Result<ReadOthersResponse> {
        Ok(ReadOthersResponse::Ok(format!("{params:?}")))
    }

    async fn read_file(&self, _: &mut Context, params: ReadFileParams) -> Result<ReadFileResponse> {
        Ok(ReadFileResponse::Ok(format!("{params:?}")))
    }
}

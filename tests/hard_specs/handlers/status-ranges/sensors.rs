use eads_runtime::reply::StatusIn;
use eads_runtime::{Context, Result};

use super::App;
use crate::generated::dto;
use crate::generated::sensors::*;

impl Handlers for App {
    /// Answers with the status that the id spells.
    async fn get_sensor(
        &self,
        _: &mut Context,
        params: GetSensorParams,
    ) -> Result<GetSensorResponse> {
        Ok(match params.sensor_id.parse() {
            Err(_) => GetSensorResponse::NotFound(dto::GetSensor404Response {
                missing: params.sensor_id,
            }),
            Ok(status @ 300..400) => GetSensorResponse::Default {
                status: status.try_into()?,
            },
            Ok(status @ 400..500) => GetSensorResponse::ClientError {
                status: StatusIn::new(status)?,
                body: dto::GetSensor4xxResponse {
                    reason: "no".into(),
                },
            },
            Ok(status) => GetSensorResponse::ServerError {
                status: StatusIn::new(status)?,
                body: dto::GetSensor5xxResponse { retry: true },
            },
        })
    }

    async fn ping_sensor(
        &self,
        _: &mut Context,
        _: PingSensorParams,
    ) -> Result<PingSensorResponse> {
        Ok(PingSensorResponse::Success {
            status: StatusIn::new(202)?,
        })
    }
}

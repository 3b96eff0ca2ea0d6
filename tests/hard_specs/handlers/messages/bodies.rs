use eads_runtime::{Context, Result};

use super::App;
use crate::generated::bodies::*;
use crate::generated::dto;

impl Handlers for App {
    async fn read_body(
        &self,
        _: &mut Context,
        body: Option<ReadBodyBody>,
    ) -> Result<ReadBodyResponse> {
        Ok(ReadBodyResponse::Ok(format!("{body:?}")))
    }

    async fn answer(&self, _: &mut Context, params: AnswerParams) -> Result<AnswerResponse> {
        let (x_left, x_tags) = (7, None);
        Ok(match params.kind {
            dto::AnswerKind::Json => AnswerResponse::Ok {
                x_left,
                x_tags: Some(vec!["a".into(), "b".into()]),
                body: dto::Size {
                    w: Some(1),
                    ..Default::default()
                },
            },
            dto::AnswerKind::Csv => AnswerResponse::OkCsv {
                x_left,
                x_tags,
                body: "a,b".into(),
            },
            dto::AnswerKind::Image => AnswerResponse::OkImage {
                x_left,
                x_tags,
                body: dto::Binary {
                    media_type: Some("image/gif".into()),
                    ..dto::Binary::new(vec![0xFF])
                },
            },
            dto::AnswerKind::Moved => AnswerResponse::SeeOther {
                location: "/there".into(),
            },
            dto::AnswerKind::Other => AnswerResponse::Default {
                status: eads_runtime::http::StatusCode::IM_A_TEAPOT,
                body: dto::AnswerDefaultResponse {
                    title: "Tea".into(),
                },
            },
        })
    }
}

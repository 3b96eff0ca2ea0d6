use std::process::ExitCode;

fn main() -> ExitCode {
    let app = books_api::handlers::App::default();
    let service = books_api::generated::service(app);
    service.run()
}

//! Runs the service of the document that `DOCUMENT` names.

use std::process::ExitCode;

use eads_runtime::auth::{Caller, Credential};

macro_rules! serve {
    ($krate:ident) => {
        $krate::generated::service($krate::handlers::App::default())
    };
}

fn main() -> ExitCode {
    let check_key = async |_, key: Credential| Ok(key.secret_is("key").then(|| Caller::new("a")));
    // A token is the list of its scopes.
    let check_token = async |_, token: Credential| {
        let scopes = token.secret().split('+');
        Ok(Some(Caller::new("staff").with_scopes(scopes)))
    };
    match std::env::var("DOCUMENT").as_deref() {
        Ok("guarded") => serve!(hard_security_alternatives)
            .verifier("depotKey", check_key)
            .verifier("deviceKey", check_key)
            .verifier("staff", check_token)
            .run(),
        // The other documents.
        _ => serve!(stored).run(),
    }
}

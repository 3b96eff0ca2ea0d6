//! Alternatives of security requirements. A request that is let in meets the 501 of its handler.

use serde_json::json;

use crate::workspace::start;

const DEPOT: (&str, &str) = ("x-depot-key", "key");
const DEVICE: (&str, &str) = ("x-device-key", "key");

#[test]
fn any_one_alternative_suffices_and_needs_all_its_parts() {
    let service = start("guarded");
    for (headers, status) in [
        (&[("authorization", "Bearer manage")][..], 501),
        (&[("authorization", "Bearer write+dispatch")], 501),
        (&[DEPOT, DEVICE], 501),
        (&[("authorization", "Bearer write")], 403),
        (&[DEPOT], 401),
        (&[DEVICE], 401),
        (&[], 401),
    ] {
        let mut request = service.request("POST", "/v1/parcels").json(json!({}));
        for (name, value) in headers {
            request = request.header(name, value);
        }
        request.send().expect(status);
    }
}

#[test]
fn an_operation_inherits_the_rule_of_the_document_unless_it_has_its_own() {
    let service = start("guarded");
    service.get("/v1/parcels").expect(501);
    service.get("/v1/depots").expect(501);
    service.delete("/v1/parcels/p1").expect(401);
    let with_key = service
        .request("DELETE", "/v1/parcels/p1")
        .header(DEPOT.0, DEPOT.1);
    with_key.send().expect(501);
}

//! The EADS Handbook, on what `init` writes.

use eads_gen::profile::Profile;
use serde_json::json;

use crate::journey::{Journey, KITES, Manner, by_id};
use crate::site::{by_link_header, text};

#[test]
fn from_init_to_a_service() {
    let Journey {
        site,
        owner,
        kite,
        pages,
        invalid,
        missing,
    } = Manner {
        profile: Profile::Eads,
        base_path: "/v1",
        request: |data| json!({"data": data}),
        item: "/data",
        page: "/data",
        reference: by_id,
        next: by_link_header,
        invalid: 400,
    }
    .travel();
    let kite = site.get(&kite).json();
    assert_eq!(kite["meta"]["resourceType"], "Kite");
    assert_eq!(kite["data"]["owner"]["href"], owner["href"]);
    assert_eq!(kite["data"]["tags"]["totalCount"], 1);
    assert_eq!(pages[2]["meta"]["pagination"]["totalCount"], KITES);
    assert!(text(&invalid.json()["error"]["developerMessage"]).contains("label"));
    assert_eq!(missing.json()["error"]["errorCode"], "not_found");
}

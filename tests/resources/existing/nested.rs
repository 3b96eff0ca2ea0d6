//! Items under items, on tables whose rows need not have a parent.

use serde_json::json;
use support::api::Api;

use super::{LABEL, Site, api, document, ids, served};

/// `/depots/{id}/stocks/{sku}/parts/{name}`.
fn nested() -> Api {
    let mut api = api();
    api.resource("Depot")
        .set("stocks", "x-eads-inverse", "depot");
    let stock = api.resource("Stock");
    stock.set("parts", "x-eads-inverse", "stock");
    (stock.parent, stock.address) = (Some("depot"), Some("sku"));
    stock.members["sku"].required = true;
    let part = api.resource("Part");
    (part.parent, part.address) = (Some("stock"), Some("name"));
    part.members["name"].required = true;
    api
}

const NORTH: &str = "/v1/depots/north/stocks";

#[test]
fn a_row_is_at_its_nested_url_and_at_no_other() {
    for site in Site::each(&served(&document(&nested()))) {
        site.run(
            "INSERT INTO stock VALUES ('..', 3, 1);
             UPDATE part SET depot = '..', sku = 3, name = '.' WHERE no = 4;
             UPDATE part SET whole = 3 WHERE no = 1",
        );
        let service = site.instance.start();
        assert_eq!(ids(&service, NORTH), "north,1 north,2 north,10");
        let of_label = service.get(&format!("/v1/labels/{LABEL}/stocks")).data();
        assert_eq!(of_label[0]["href"], format!("{NORTH}/1"));
        for (href, id) in [
            ("/v1/depots/north/stocks/1/parts/bolt", "1"),
            ("/v1/depots/a%2Fb%2Cc%20%252C/stocks/1", "a/b%2Cc %252C,1"),
            ("/v1/depots/~../stocks/3/parts/~.", "4"),
        ] {
            let found = service.get(href).expect(200).data();
            assert_eq!(json!([found["href"], found["id"]]), json!([href, id]));
        }
        for elsewhere in ["2/parts/bolt", "01", "3", "1/parts/nut", "70000"] {
            service.get(&format!("{NORTH}/{elsewhere}")).expect(404);
        }
        // The part that it names is in no stock, and so has no URL.
        let bolt = service.get(&format!("{NORTH}/1/parts/bolt")).data();
        assert_eq!(bolt["whole"], json!(null));
    }
}

#[test]
fn a_write_takes_the_parent_from_the_url() {
    for site in Site::each(&served(&document(&nested()))) {
        let (before, service) = (site.schema(), site.instance.start());
        let made = service.post(NORTH, json!({"data": {"sku": 7}})).expect(201);
        let stock = format!("{NORTH}/7");
        assert!(made.header("location").unwrap().ends_with(&stock));
        service.post(NORTH, json!({"data": {"sku": 7}})).expect(409);
        (service.post("/v1/depots/west/stocks", json!({"data": {"sku": 7}}))).expect(404);

        let pin = json!({"data": {"name": "pin"}});
        service.post(&format!("{stock}/parts"), pin).expect(201);
        let stored = || site.select("SELECT name || depot || sku FROM part WHERE no = 5");
        assert_eq!(stored(), ["pinnorth7"]);
        service.delete(&stock).expect(409);

        let moved = json!({"data": {"name": "peg", "stock": {"id": "north,2"}}});
        let moved = service.patch(&format!("{stock}/parts/pin"), moved);
        let href = format!("{NORTH}/2/parts/peg");
        assert_eq!(moved.expect(200).data()["href"], href);
        assert_eq!(stored(), ["pegnorth2"]);
        service.delete(&format!("{stock}/parts/peg")).expect(404);
        service.delete(&href).expect(204);
        assert_eq!(stored(), [""; 0]);
        service.delete(&stock).expect(204);
        assert_eq!(site.schema(), before);
    }
}

#[test]
fn an_address_that_two_rows_can_have_stops_the_start() {
    let mut api = nested();
    let stock = api.resource("Stock");
    stock.address = Some("amount");
    stock.members["amount"].required = true;
    for site in Site::each(&served(&document(&api))) {
        let refusal = site.instance.try_start().err().unwrap();
        refusal.says("no index keeps `depot,amount` unique in `stock`");
        site.run("CREATE UNIQUE INDEX one_each ON stock (amount, depot)");
        let found = site.instance.start().get(&format!("{NORTH}/5")).data();
        assert_eq!(found["id"], "north,1");
    }
}

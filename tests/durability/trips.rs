//! What a request sends to PostgreSQL, as a relay in front of the server sees it.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::{fs, thread};

use serde_json::json;
use support::{Binary, Request, Service, postgres, repository};

use crate::write;

const BEGIN_READ: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY";
const BEGIN_WRITE: &str = "BEGIN ISOLATION LEVEL READ COMMITTED";

/// The text of each simple query, and `?` for each run of a prepared statement.
type Sent = Arc<Mutex<Vec<String>>>;

/// Gives the URL that leads through it.
fn relay(url: &str, sent: Sent) -> String {
    let server = url.split(['@', '/']).nth(3).unwrap().to_owned();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let relayed = url.replace(&server, &listener.local_addr().unwrap().to_string());
    thread::spawn(move || {
        for near in listener.incoming().flatten() {
            let (far, sent) = (TcpStream::connect(&server).unwrap(), sent.clone());
            near.set_nodelay(true).and(far.set_nodelay(true)).unwrap();
            let (mut from, mut to) = (far.try_clone().unwrap(), near.try_clone().unwrap());
            thread::spawn(move || io::copy(&mut from, &mut to));
            thread::spawn(move || {
                forward(&near, &far, &sent).or_else(|_| far.shutdown(Shutdown::Both))
            });
        }
    });
    relayed + "?sslmode=disable"
}

fn forward(mut near: &TcpStream, mut far: &TcpStream, sent: &Sent) -> io::Result<()> {
    // Only the first message has no letter before its length.
    let mut head = vec![0; 4];
    loop {
        near.read_exact(&mut head)?;
        let mut body = vec![0; u32::from_be_bytes(*head.last_chunk().unwrap()) as usize - 4];
        near.read_exact(&mut body)?;
        sent.lock().unwrap().extend(match head[0] {
            b'Q' => Some(String::from_utf8_lossy(&body).replace('\0', "")),
            b'E' => Some("?".to_owned()),
            _ => None,
        });
        far.write_all(&[head, body].concat())?;
        head = vec![0; 5];
    }
}

struct Watched {
    service: Service,
    sent: Sent,
}

impl Watched {
    fn sends(&self, request: Request, status: u16) -> Vec<String> {
        // A rollback is sent after the answer, and before the one statement of the next request.
        let settle = || self.service.get("/v1/tags/1").expect(404);
        settle();
        self.sent.lock().unwrap().clear();
        request.send().expect(status);
        settle();
        let mut sent = self.sent.lock().unwrap().clone();
        sent.pop();
        sent
    }
}

#[test]
fn a_read_of_one_statement_goes_alone_and_any_other_in_a_transaction() {
    let Some(url) = postgres::database() else {
        return;
    };
    let spec = fs::read_to_string(repository("specs/books.yaml")).unwrap();
    let (before, page) = spec.split_once("    BookPage:\n").unwrap();
    let csv = "content:\n        text/csv: {schema: {type: string}}";
    let spec = format!(
        "{before}    BookPage:\n{}",
        page.replacen("content:", csv, 1)
    );
    let books = Binary::served_text(&spec, &[]).instance().database(&url);
    let book = json!({"title": "Tides", "author": {"id": "1"}});
    let data = json!({"authors": [{"name": "Ada"}], "books": [book, book, book]});
    books.import(&data).expect(0);
    let sent = Sent::default();
    let books = books.database(&relay(&url, sent.clone()));
    let service = books.args(&["--database-connections", "1"]).start();
    let watched = Watched { service, sent };
    let service = &watched.service;

    let get = |target| service.request("GET", target);
    assert_eq!(watched.sends(get("/v1/books/1"), 200), ["?"]);
    assert_eq!(watched.sends(get("/v1/books/9"), 404), ["?"]);
    for page in ["/v1/books?limit=2", "/v1/books?sort=-title&fields=author"] {
        assert_eq!(watched.sends(get(page), 200), ["?"]);
        assert_eq!(
            service.get(page).json()["meta"]["pagination"]["totalCount"],
            3
        );
    }
    let once = [BEGIN_READ, "?", "ROLLBACK"];
    assert_eq!(watched.sends(get("/v1/authors/1/books?limit=2"), 200), once);
    let twice = [BEGIN_READ, "?", "?", "ROLLBACK"];
    assert_eq!(watched.sends(get("/v1/books/1/author"), 200), twice);
    assert_eq!(watched.sends(get("/v1/books?offset=7"), 400), twice);
    let download = watched.sends(get("/v1/books").header("accept", "text/csv"), 200);
    assert_eq!(download[0], BEGIN_READ);

    // The lock, the author, the update and the answer.
    let change = write(service, "PATCH", "/v1/books/1", book);
    let four = [BEGIN_WRITE, "?", "?", "?", "?", "COMMIT"];
    assert_eq!(watched.sends(change, 200), four);
    let refused = service.request("DELETE", "/v1/books/9");
    assert_eq!(watched.sends(refused, 404).last().unwrap(), "ROLLBACK");
}

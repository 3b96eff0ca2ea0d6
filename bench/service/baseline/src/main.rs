//! Three reads of the books service, hard-wired: `baseline DATABASE ADDRESS`.
//!
//! It reads the generated service's own SQLite file and answers with the same `data`. Each thread
//! has one connection with prepared statements, and there is no middleware, validation or log.

use std::cell::OnceCell;
use std::error::Error;

use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::routing::get;
use axum::{Json, Router};
use rusqlite::{Connection, OpenFlags, Params, Row};
use serde::{Deserialize, Serialize};

const BOOK: &str = "
    SELECT b.title, b.created_at, b.updated_at, b.year_published, b.page_count, b.binding,
        b.in_print, a.id, a.name, p.id, p.name,
        (SELECT count(*) FROM reviews WHERE book_id = b.id),
        (SELECT count(*) FROM books_tags WHERE owner_id = b.id)
    FROM books b
    LEFT JOIN authors a ON a.id = b.author_id
    LEFT JOIN publishers p ON p.id = b.publisher_id
    WHERE b.id = ?1";
const ALL: Listing = Listing {
    page: "SELECT id, title FROM books ORDER BY seq LIMIT 20",
    count: "SELECT count(*) FROM books",
};
const OF_YEAR: Listing = Listing {
    page: "SELECT id, title FROM books WHERE year_published = ?1 ORDER BY title, seq LIMIT 20",
    count: "SELECT count(*) FROM books WHERE year_published = ?1",
};

struct Listing {
    page: &'static str,
    count: &'static str,
}

#[derive(Deserialize)]
struct Filter {
    year: Option<String>,
}

#[derive(Serialize)]
struct One {
    data: Book,
}

#[derive(Serialize)]
struct Page {
    total: i64,
    data: Vec<Summary>,
}

#[derive(Serialize)]
struct Summary {
    id: String,
    href: String,
    title: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Book {
    #[serde(flatten)]
    summary: Summary,
    created_at: String,
    updated_at: String,
    year_published: Option<String>,
    page_count: Option<i64>,
    binding: Option<String>,
    in_print: bool,
    author: Option<Named>,
    publisher: Option<Named>,
    reviews: Counted,
    tags: Counted,
}

#[derive(Serialize)]
struct Named {
    id: String,
    href: String,
    name: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Counted {
    href: String,
    total_count: i64,
}

type Answer<T> = Result<Json<T>, StatusCode>;

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let [_, database, address] = <[String; 3]>::try_from(std::env::args().collect::<Vec<_>>())
        .or(Err("usage: baseline DATABASE ADDRESS"))?;
    let routes = Router::new()
        .route("/v1/books", get(books))
        .route("/v1/books/{id}", get(book))
        .with_state(&*database.leak());
    Ok(axum::serve(tokio::net::TcpListener::bind(address).await?, routes).await?)
}

async fn book(State(database): State<&str>, Path(id): Path<String>) -> Answer<One> {
    answer(database, |connection| {
        let mut statement = connection.prepare_cached(BOOK)?;
        statement.query_row([&id], |row| {
            Ok(One {
                data: read_book(&id, row)?,
            })
        })
    })
}

async fn books(State(database): State<&str>, Query(filter): Query<Filter>) -> Answer<Page> {
    answer(database, |connection| match &filter.year {
        Some(year) => read_page(connection, &OF_YEAR, [year]),
        None => read_page(connection, &ALL, []),
    })
}

fn answer<T>(database: &str, read: impl FnOnce(&Connection) -> rusqlite::Result<T>) -> Answer<T> {
    thread_local! {
        static CONNECTION: OnceCell<Connection> = const { OnceCell::new() };
    }
    let open = || {
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let connection = Connection::open_with_flags(database, flags).expect("a readable database");
        let mapped = connection.execute_batch("PRAGMA mmap_size = 2147418112");
        mapped.expect("a pragma that every SQLite has");
        connection
    };
    match CONNECTION.with(|connection| read(connection.get_or_init(open))) {
        Ok(found) => Ok(Json(found)),
        Err(rusqlite::Error::QueryReturnedNoRows) => Err(StatusCode::NOT_FOUND),
        Err(_) => Err(StatusCode::INTERNAL_SERVER_ERROR),
    }
}

fn read_page(
    connection: &Connection,
    listing: &Listing,
    values: impl Params + Copy,
) -> rusqlite::Result<Page> {
    let mut page = connection.prepare_cached(listing.page)?;
    let data = page.query_map(values, |row| Ok(summary(row.get(0)?, row.get(1)?)))?;
    Ok(Page {
        data: data.collect::<Result<_, _>>()?,
        total: (connection.prepare_cached(listing.count)?).query_row(values, |row| row.get(0))?,
    })
}

fn read_book(id: &str, row: &Row<'_>) -> rusqlite::Result<Book> {
    let named = |collection, column| -> rusqlite::Result<_> {
        let Some(id) = row.get::<_, Option<String>>(column)? else {
            return Ok(None);
        };
        let (href, name) = (format!("/v1/{collection}/{id}"), row.get(column + 1)?);
        Ok(Some(Named { id, href, name }))
    };
    let counted = |relationship, column: usize| {
        let href = format!("/v1/books/{id}/{relationship}");
        row.get(column)
            .map(|total_count| Counted { href, total_count })
    };
    Ok(Book {
        summary: summary(id.to_owned(), row.get(0)?),
        created_at: row.get(1)?,
        updated_at: row.get(2)?,
        year_published: row.get(3)?,
        page_count: row.get(4)?,
        binding: row.get(5)?,
        in_print: row.get(6)?,
        author: named("authors", 7_usize)?,
        publisher: named("publishers", 9)?,
        reviews: counted("reviews", 11)?,
        tags: counted("tags", 12)?,
    })
}

fn summary(id: String, title: String) -> Summary {
    let href = format!("/v1/books/{id}");
    Summary { id, href, title }
}

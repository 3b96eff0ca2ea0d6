-- Add `books`.
-- Add `authors`.
-- Add `publishers`.
-- Add `tags`.
-- Add `reviews`.
--
-- The service runs this file in one transaction. Edit it only before it first runs.

-- The last id of each table.
CREATE TABLE eads_counters (name TEXT PRIMARY KEY, last INTEGER NOT NULL) STRICT, WITHOUT ROWID;

-- One row for each Book.
CREATE TABLE "books" (
    "seq" INTEGER PRIMARY KEY AUTOINCREMENT, -- the order of creation
    "id" TEXT NOT NULL UNIQUE,
    "created_at" TEXT NOT NULL,
    "updated_at" TEXT NOT NULL,
    "title" TEXT NOT NULL,
    "year_published" TEXT, -- yearPublished
    "page_count" INTEGER, -- pageCount
    "binding" TEXT CHECK ("binding" IN ('ebook', 'hardcover', 'paperback')),
    "in_print" INTEGER NOT NULL, -- inPrint
    "author_id" TEXT REFERENCES "authors" ("id") ON DELETE SET NULL, -- author
    "publisher_id" TEXT REFERENCES "publishers" ("id") ON DELETE SET NULL -- publisher
) STRICT;
INSERT INTO eads_counters VALUES ('books', 0);

-- One row for each Author.
CREATE TABLE "authors" (
    "seq" INTEGER PRIMARY KEY AUTOINCREMENT, -- the order of creation
    "id" TEXT NOT NULL UNIQUE,
    "created_at" TEXT NOT NULL,
    "updated_at" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "biography" TEXT
) STRICT;
INSERT INTO eads_counters VALUES ('authors', 0);

-- One row for each Publisher.
CREATE TABLE "publishers" (
    "seq" INTEGER PRIMARY KEY AUTOINCREMENT, -- the order of creation
    "id" TEXT NOT NULL UNIQUE,
    "created_at" TEXT NOT NULL,
    "updated_at" TEXT NOT NULL,
    "name" TEXT NOT NULL
) STRICT;
INSERT INTO eads_counters VALUES ('publishers', 0);

-- One row for each Tag.
CREATE TABLE "tags" (
    "seq" INTEGER PRIMARY KEY AUTOINCREMENT, -- the order of creation
    "id" TEXT NOT NULL UNIQUE,
    "created_at" TEXT NOT NULL,
    "updated_at" TEXT NOT NULL,
    "name" TEXT NOT NULL
) STRICT;
INSERT INTO eads_counters VALUES ('tags', 0);

-- One row for each Review.
CREATE TABLE "reviews" (
    "seq" INTEGER PRIMARY KEY AUTOINCREMENT, -- the order of creation
    "id" TEXT NOT NULL UNIQUE,
    "created_at" TEXT NOT NULL,
    "updated_at" TEXT NOT NULL,
    "rating" INTEGER NOT NULL,
    "text" TEXT,
    "book_id" TEXT NOT NULL REFERENCES "books" ("id") ON DELETE CASCADE -- book
) STRICT;
INSERT INTO eads_counters VALUES ('reviews', 0);

-- The `tags` of each Book.
CREATE TABLE "books_tags" (
    "owner_id" TEXT NOT NULL REFERENCES "books" ("id") ON DELETE CASCADE,
    "target_id" TEXT NOT NULL REFERENCES "tags" ("id") ON DELETE CASCADE,
    PRIMARY KEY ("owner_id", "target_id")
) STRICT, WITHOUT ROWID;

-- Create indexes.
CREATE INDEX "books__title__idx" ON "books" ("title");
CREATE INDEX "books__year_published__idx" ON "books" ("year_published");
CREATE INDEX "books__author_id__idx" ON "books" ("author_id");
CREATE INDEX "books__publisher_id__idx" ON "books" ("publisher_id");
CREATE INDEX "authors__name__idx" ON "authors" ("name");
CREATE INDEX "publishers__name__idx" ON "publishers" ("name");
CREATE INDEX "tags__name__idx" ON "tags" ("name");
CREATE INDEX "reviews__rating__idx" ON "reviews" ("rating");
CREATE INDEX "reviews__book_id__idx" ON "reviews" ("book_id");
CREATE INDEX "books_tags__target_id__idx" ON "books_tags" ("target_id");

-- How many rows each table has: the sum of its entries here.
CREATE TABLE eads_totals (
    name TEXT PRIMARY KEY,
    total INTEGER NOT NULL,
    analysed_at_total INTEGER NOT NULL DEFAULT 0
) STRICT, WITHOUT ROWID;

-- Count `books`.
CREATE TRIGGER "books__inserted" AFTER INSERT ON "books"
    BEGIN UPDATE eads_totals SET total = total + 1 WHERE name = 'books'; END;
CREATE TRIGGER "books__deleted" AFTER DELETE ON "books"
    BEGIN UPDATE eads_totals SET total = total - 1 WHERE name = 'books'; END;
INSERT INTO eads_totals (name, total) SELECT 'books', count(*) FROM "books";

-- Count `authors`.
CREATE TRIGGER "authors__inserted" AFTER INSERT ON "authors"
    BEGIN UPDATE eads_totals SET total = total + 1 WHERE name = 'authors'; END;
CREATE TRIGGER "authors__deleted" AFTER DELETE ON "authors"
    BEGIN UPDATE eads_totals SET total = total - 1 WHERE name = 'authors'; END;
INSERT INTO eads_totals (name, total) SELECT 'authors', count(*) FROM "authors";

-- Count `publishers`.
CREATE TRIGGER "publishers__inserted" AFTER INSERT ON "publishers"
    BEGIN UPDATE eads_totals SET total = total + 1 WHERE name = 'publishers'; END;
CREATE TRIGGER "publishers__deleted" AFTER DELETE ON "publishers"
    BEGIN UPDATE eads_totals SET total = total - 1 WHERE name = 'publishers'; END;
INSERT INTO eads_totals (name, total) SELECT 'publishers', count(*) FROM "publishers";

-- Count `tags`.
CREATE TRIGGER "tags__inserted" AFTER INSERT ON "tags"
    BEGIN UPDATE eads_totals SET total = total + 1 WHERE name = 'tags'; END;
CREATE TRIGGER "tags__deleted" AFTER DELETE ON "tags"
    BEGIN UPDATE eads_totals SET total = total - 1 WHERE name = 'tags'; END;
INSERT INTO eads_totals (name, total) SELECT 'tags', count(*) FROM "tags";

-- Count `reviews`.
CREATE TRIGGER "reviews__inserted" AFTER INSERT ON "reviews"
    BEGIN UPDATE eads_totals SET total = total + 1 WHERE name = 'reviews'; END;
CREATE TRIGGER "reviews__deleted" AFTER DELETE ON "reviews"
    BEGIN UPDATE eads_totals SET total = total - 1 WHERE name = 'reviews'; END;
INSERT INTO eads_totals (name, total) SELECT 'reviews', count(*) FROM "reviews";

-- Add `books`.
-- Add `authors`.
-- Add `publishers`.
-- Add `tags`.
-- Add `reviews`.
--
-- The service runs this file in one transaction. Edit it only before it first runs.

-- One row for each Book.
CREATE TABLE "books" (
    "seq" BIGINT GENERATED ALWAYS AS IDENTITY (SEQUENCE NAME "books__seq") CONSTRAINT "books__pkey" PRIMARY KEY, -- the order of creation
    "id" TEXT COLLATE "C" NOT NULL CONSTRAINT "books__id__key" UNIQUE,
    "created_at" TIMESTAMPTZ NOT NULL,
    "updated_at" TIMESTAMPTZ NOT NULL,
    "title" TEXT COLLATE "C" NOT NULL,
    "year_published" TEXT COLLATE "C", -- yearPublished
    "page_count" BIGINT, -- pageCount
    "binding" TEXT COLLATE "C",
    "in_print" BOOLEAN NOT NULL, -- inPrint
    "author_id" TEXT COLLATE "C", -- author
    "publisher_id" TEXT COLLATE "C" -- publisher
);
CREATE SEQUENCE "books__ids" OWNED BY "books"."id";

-- One row for each Author.
CREATE TABLE "authors" (
    "seq" BIGINT GENERATED ALWAYS AS IDENTITY (SEQUENCE NAME "authors__seq") CONSTRAINT "authors__pkey" PRIMARY KEY, -- the order of creation
    "id" TEXT COLLATE "C" NOT NULL CONSTRAINT "authors__id__key" UNIQUE,
    "created_at" TIMESTAMPTZ NOT NULL,
    "updated_at" TIMESTAMPTZ NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "biography" TEXT COLLATE "C"
);
CREATE SEQUENCE "authors__ids" OWNED BY "authors"."id";

-- One row for each Publisher.
CREATE TABLE "publishers" (
    "seq" BIGINT GENERATED ALWAYS AS IDENTITY (SEQUENCE NAME "publishers__seq") CONSTRAINT "publishers__pkey" PRIMARY KEY, -- the order of creation
    "id" TEXT COLLATE "C" NOT NULL CONSTRAINT "publishers__id__key" UNIQUE,
    "created_at" TIMESTAMPTZ NOT NULL,
    "updated_at" TIMESTAMPTZ NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL
);
CREATE SEQUENCE "publishers__ids" OWNED BY "publishers"."id";

-- One row for each Tag.
CREATE TABLE "tags" (
    "seq" BIGINT GENERATED ALWAYS AS IDENTITY (SEQUENCE NAME "tags__seq") CONSTRAINT "tags__pkey" PRIMARY KEY, -- the order of creation
    "id" TEXT COLLATE "C" NOT NULL CONSTRAINT "tags__id__key" UNIQUE,
    "created_at" TIMESTAMPTZ NOT NULL,
    "updated_at" TIMESTAMPTZ NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL
);
CREATE SEQUENCE "tags__ids" OWNED BY "tags"."id";

-- One row for each Review.
CREATE TABLE "reviews" (
    "seq" BIGINT GENERATED ALWAYS AS IDENTITY (SEQUENCE NAME "reviews__seq") CONSTRAINT "reviews__pkey" PRIMARY KEY, -- the order of creation
    "id" TEXT COLLATE "C" NOT NULL CONSTRAINT "reviews__id__key" UNIQUE,
    "created_at" TIMESTAMPTZ NOT NULL,
    "updated_at" TIMESTAMPTZ NOT NULL,
    "rating" BIGINT NOT NULL,
    "text" TEXT COLLATE "C",
    "book_id" TEXT COLLATE "C" NOT NULL -- book
);
CREATE SEQUENCE "reviews__ids" OWNED BY "reviews"."id";

-- The `tags` of each Book.
CREATE TABLE "books_tags" (
    "owner_id" TEXT COLLATE "C" NOT NULL,
    "target_id" TEXT COLLATE "C" NOT NULL,
    CONSTRAINT "books_tags__pkey" PRIMARY KEY ("owner_id", "target_id")
);

-- Create indexes.
CREATE INDEX "books__title__idx" ON "books" ("title", "seq");
CREATE INDEX "books__year_published__idx" ON "books" USING spgist ("year_published");
CREATE INDEX "books__year_published__asc" ON "books" (left("year_published", 600), (CASE WHEN octet_length("year_published") >= 600 THEN 0 ELSE "seq" END));
CREATE INDEX "books__year_published__desc" ON "books" (left("year_published", 600) DESC NULLS LAST, (CASE WHEN octet_length("year_published") >= 600 THEN 0 ELSE "seq" END));
CREATE INDEX "books__author_id__idx" ON "books" ("author_id", "seq");
CREATE INDEX "books__publisher_id__idx" ON "books" ("publisher_id", "seq");
CREATE INDEX "authors__name__idx" ON "authors" ("name", "seq");
CREATE INDEX "publishers__name__idx" ON "publishers" ("name", "seq");
CREATE INDEX "tags__name__idx" ON "tags" ("name", "seq");
CREATE INDEX "reviews__rating__idx" ON "reviews" ("rating", "seq");
CREATE INDEX "reviews__book_id__idx" ON "reviews" ("book_id", "seq");
CREATE INDEX "books_tags__target_id__idx" ON "books_tags" ("target_id", "owner_id");

-- Add constraints.
ALTER TABLE "books" ADD CONSTRAINT "books__binding__check"
    CHECK ("binding" IN ('ebook', 'hardcover', 'paperback'));
ALTER TABLE "books" ADD CONSTRAINT "books__author_id__fkey"
    FOREIGN KEY ("author_id") REFERENCES "authors" ("id") ON DELETE SET NULL DEFERRABLE;
ALTER TABLE "books" ADD CONSTRAINT "books__publisher_id__fkey"
    FOREIGN KEY ("publisher_id") REFERENCES "publishers" ("id") ON DELETE SET NULL DEFERRABLE;
ALTER TABLE "reviews" ADD CONSTRAINT "reviews__book_id__fkey"
    FOREIGN KEY ("book_id") REFERENCES "books" ("id") ON DELETE CASCADE DEFERRABLE;
ALTER TABLE "books_tags" ADD CONSTRAINT "books_tags__owner_id__fkey"
    FOREIGN KEY ("owner_id") REFERENCES "books" ("id") ON DELETE CASCADE DEFERRABLE;
ALTER TABLE "books_tags" ADD CONSTRAINT "books_tags__target_id__fkey"
    FOREIGN KEY ("target_id") REFERENCES "tags" ("id") ON DELETE CASCADE DEFERRABLE;

-- How many rows each table has: the sum of its entries here.
CREATE TABLE eads_totals (
    name TEXT NOT NULL,
    entry BIGINT GENERATED ALWAYS AS IDENTITY,
    total BIGINT NOT NULL,
    PRIMARY KEY (name, entry)
);
CREATE FUNCTION eads_count() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    counted TEXT COLLATE "default" := TG_TABLE_NAME;
    difference BIGINT;
BEGIN
    IF TG_OP = 'TRUNCATE' THEN
        UPDATE eads_totals SET total = 0 WHERE name = counted;
        RETURN NULL;
    END IF;
    SELECT CASE TG_OP WHEN 'INSERT' THEN count(*) ELSE -count(*) END INTO difference FROM eads_rows;
    UPDATE eads_totals SET total = total + difference WHERE name = counted AND entry =
        (SELECT entry FROM eads_totals WHERE name = counted LIMIT 1 FOR UPDATE SKIP LOCKED);
    IF NOT FOUND THEN
        INSERT INTO eads_totals (name, total) VALUES (counted, difference);
    END IF;
    RETURN NULL;
END $$;

-- Count `books`.
CREATE TRIGGER "books__inserted" AFTER INSERT ON "books"
    REFERENCING NEW TABLE AS eads_rows EXECUTE FUNCTION eads_count();
CREATE TRIGGER "books__deleted" AFTER DELETE ON "books"
    REFERENCING OLD TABLE AS eads_rows EXECUTE FUNCTION eads_count();
CREATE TRIGGER "books__truncated" AFTER TRUNCATE ON "books"
    EXECUTE FUNCTION eads_count();
INSERT INTO eads_totals (name, total) SELECT 'books', count(*) FROM "books";

-- Count `authors`.
CREATE TRIGGER "authors__inserted" AFTER INSERT ON "authors"
    REFERENCING NEW TABLE AS eads_rows EXECUTE FUNCTION eads_count();
CREATE TRIGGER "authors__deleted" AFTER DELETE ON "authors"
    REFERENCING OLD TABLE AS eads_rows EXECUTE FUNCTION eads_count();
CREATE TRIGGER "authors__truncated" AFTER TRUNCATE ON "authors"
    EXECUTE FUNCTION eads_count();
INSERT INTO eads_totals (name, total) SELECT 'authors', count(*) FROM "authors";

-- Count `publishers`.
CREATE TRIGGER "publishers__inserted" AFTER INSERT ON "publishers"
    REFERENCING NEW TABLE AS eads_rows EXECUTE FUNCTION eads_count();
CREATE TRIGGER "publishers__deleted" AFTER DELETE ON "publishers"
    REFERENCING OLD TABLE AS eads_rows EXECUTE FUNCTION eads_count();
CREATE TRIGGER "publishers__truncated" AFTER TRUNCATE ON "publishers"
    EXECUTE FUNCTION eads_count();
INSERT INTO eads_totals (name, total) SELECT 'publishers', count(*) FROM "publishers";

-- Count `tags`.
CREATE TRIGGER "tags__inserted" AFTER INSERT ON "tags"
    REFERENCING NEW TABLE AS eads_rows EXECUTE FUNCTION eads_count();
CREATE TRIGGER "tags__deleted" AFTER DELETE ON "tags"
    REFERENCING OLD TABLE AS eads_rows EXECUTE FUNCTION eads_count();
CREATE TRIGGER "tags__truncated" AFTER TRUNCATE ON "tags"
    EXECUTE FUNCTION eads_count();
INSERT INTO eads_totals (name, total) SELECT 'tags', count(*) FROM "tags";

-- Count `reviews`.
CREATE TRIGGER "reviews__inserted" AFTER INSERT ON "reviews"
    REFERENCING NEW TABLE AS eads_rows EXECUTE FUNCTION eads_count();
CREATE TRIGGER "reviews__deleted" AFTER DELETE ON "reviews"
    REFERENCING OLD TABLE AS eads_rows EXECUTE FUNCTION eads_count();
CREATE TRIGGER "reviews__truncated" AFTER TRUNCATE ON "reviews"
    EXECUTE FUNCTION eads_count();
INSERT INTO eads_totals (name, total) SELECT 'reviews', count(*) FROM "reviews";

// A PocketBase migration: public collections like those of specs/books.yaml, and no request log.
migrate((app) => {
  const collection = (name, fields, indexed) => {
    const made = new Collection({
      type: "base",
      name,
      listRule: "",
      viewRule: "",
      createRule: "",
      fields: [
        ...fields,
        { type: "autodate", name: "createdAt", onCreate: true },
        { type: "autodate", name: "updatedAt", onCreate: true, onUpdate: true },
      ],
      indexes: indexed.map((field) => `CREATE INDEX ${name}_${field} ON ${name} (${field})`),
    });
    app.save(made);
    return made;
  };
  const name = { type: "text", name: "name", required: true, max: 200 };
  const toOne = (name, target) => ({ type: "relation", name, collectionId: target.id, maxSelect: 1 });

  const authors = collection("authors", [name], ["name"]);
  const publishers = collection("publishers", [name], ["name"]);
  const fields = [
    { type: "text", name: "title", required: true, max: 300 },
    { type: "text", name: "yearPublished", pattern: "^[0-9]{4}$" },
    { type: "number", name: "pageCount", onlyInt: true },
    { type: "select", name: "binding", values: ["hardcover", "paperback", "ebook"], maxSelect: 1 },
    { type: "bool", name: "inPrint" },
    toOne("author", authors),
    toOne("publisher", publishers),
  ];
  collection("books", fields, ["title", "yearPublished", "author", "publisher"]);

  const settings = app.settings();
  settings.logs.maxDays = 0;
  app.save(settings);
});

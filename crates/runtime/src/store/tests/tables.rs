//! Hand-made tables with every kind of field, link and form.

use crate::access::Access;
use crate::resource::{
    Attribute, Field, FieldKind, Form, IdKind, Legacy, Link, Mapping, Member, OnDelete, Resource,
    Shape, ToMany, ToOne, ValueType, View,
};

const OPTIONAL: Attribute = Attribute {
    column: "",
    value: ValueType::Text,
    required: false,
    unique: false,
    abridged: false,
    replaceable: true,
    default: None,
    choices: &[],
    schemas: &[],
};

const REQUIRED: Attribute = Attribute {
    required: true,
    ..OPTIONAL
};

const fn field(name: &'static str, kind: FieldKind) -> Field {
    Field { name, kind }
}

const fn attribute(name: &'static str, value: ValueType, like: Attribute) -> Field {
    let column = name;
    field(
        name,
        FieldKind::Attribute(Attribute {
            column,
            value,
            ..like
        }),
    )
}

const fn to_one(
    name: &'static str,
    target: &'static Resource,
    required: bool,
    on_delete: OnDelete,
) -> Field {
    let to_one = ToOne {
        more_columns: &[],
        column: name,
        target,
        required,
        replaceable: true,
        on_delete,
    };
    field(name, FieldKind::ToOne(to_one))
}

const fn to_many(name: &'static str, target: &'static Resource, link: Link) -> Field {
    let segment = name;
    field(
        name,
        FieldKind::ToMany(ToMany {
            target,
            segment,
            link,
        }),
    )
}

const fn tagging(owner_column: &'static str, target_column: &'static str) -> Link {
    Link::JoinTable {
        table: "kite_tags",
        owner_column,
        target_column,
    }
}

/// Left out when it is unset.
const fn shown(field: &'static Field, form: Form) -> Member {
    Member {
        field,
        nullable: false,
        form,
    }
}

const fn nullable(field: &'static Field, form: Form) -> Member {
    Member {
        field,
        nullable: true,
        form,
    }
}

const fn value(field: &'static Field) -> Member {
    shown(field, Form::Value)
}

static ID: Field = field("id", FieldKind::Id);
static HREF: Field = field("href", FieldKind::Href);
static CREATED_AT: Field = field("createdAt", FieldKind::CreatedAt);
static UPDATED_AT: Field = field("updatedAt", FieldKind::UpdatedAt);
static NAME: Field = attribute(
    "name",
    ValueType::Text,
    Attribute {
        unique: true,
        ..REQUIRED
    },
);

pub static OWNER: Resource = Resource {
    name: "Owner",
    collection: "owners",
    path: "/v1/owners",
    table: "owners",
    mapping: Mapping::MANAGED,
    access: Access::OPEN,
    ids: IdKind::Counter,
    fields: &[&ID, &HREF, &NAME, &NOTE, &SECRET, &ODD, &OWNED, &OPERATIONS],
    aliases: &[],
    searches: &[],
    unique: &[],
    address: crate::resource::Address::ID,
    detail: &OWNER_DETAIL,
    summary: &OWNER_SUMMARY,
    legacy: Legacy::NONE,
};
static NOTE: Field = attribute(
    "note",
    ValueType::Text,
    Attribute {
        replaceable: false,
        ..OPTIONAL
    },
);
static SECRET: Field = attribute("secret", ValueType::Text, OPTIONAL);
static ODD: Field = field(
    "a.b>\"c",
    FieldKind::Attribute(Attribute {
        column: "odd",
        ..OPTIONAL
    }),
);
static OPERATIONS: Field = field("operations", FieldKind::Computed(Shape::List));
pub static OWNED: Field = to_many("kites", &KITE, Link::ForeignKey(&KITE_OWNER));
static OWNER_SUMMARY: View = View {
    resource: &OWNER,
    members: &[
        value(&ID),
        value(&HREF),
        value(&NAME),
        shown(&OWNED, Form::Counted),
    ],
};
static OWNER_DETAIL: View = View {
    resource: &OWNER,
    members: &[
        value(&ID),
        value(&NAME),
        value(&NOTE),
        value(&ODD),
        shown(&OWNED, Form::Url),
        value(&OPERATIONS),
    ],
};

pub static KITE: Resource = Resource {
    name: "Kite",
    collection: "kites",
    path: "/v1/kites",
    table: "kites",
    mapping: Mapping::MANAGED,
    access: Access::OPEN,
    ids: IdKind::Counter,
    fields: &[
        &ID,
        &HREF,
        &CREATED_AT,
        &UPDATED_AT,
        &LABEL,
        &COLOUR,
        &SPAN,
        &LINES,
        &FLIES,
        &MADE,
        &FLOWN,
        &EXTRA,
        &KITE_OWNER,
        &KITE_TAGS,
        &KITE_PARTS,
    ],
    aliases: &[],
    searches: &[],
    unique: &[],
    address: crate::resource::Address::ID,
    detail: &KITE_DETAIL,
    summary: &KITE_SUMMARY,
    legacy: Legacy::NONE,
};
static LABEL: Field = attribute(
    "label",
    ValueType::Text,
    Attribute {
        abridged: true,
        ..REQUIRED
    },
);
static COLOUR: Field = attribute(
    "colour",
    ValueType::Text,
    Attribute {
        abridged: true,
        ..OPTIONAL
    },
);
static SPAN: Field = attribute("span", ValueType::Number, OPTIONAL);
static LINES: Field = attribute("lines", ValueType::Integer, OPTIONAL);
static FLIES: Field = attribute(
    "flies",
    ValueType::Boolean,
    Attribute {
        default: Some("true"),
        ..REQUIRED
    },
);
static MADE: Field = attribute("made", ValueType::Date, OPTIONAL);
static FLOWN: Field = attribute("flown", ValueType::Timestamp, OPTIONAL);
static EXTRA: Field = attribute("extra", ValueType::Json, OPTIONAL);
pub static KITE_OWNER: Field = to_one("owner", &OWNER, false, OnDelete::Clear);
pub static KITE_TAGS: Field = to_many("tags", &TAG, tagging("kite", "tag"));
pub static KITE_PARTS: Field = to_many("parts", &PART, Link::ForeignKey(&PART_KITE));
static KITE_SUMMARY: View = View {
    resource: &KITE,
    members: &[value(&ID), value(&HREF), value(&LABEL)],
};
static KITE_DETAIL: View = View {
    resource: &KITE,
    members: &[
        value(&ID),
        value(&HREF),
        value(&CREATED_AT),
        value(&UPDATED_AT),
        value(&LABEL),
        value(&COLOUR),
        nullable(&SPAN, Form::Value),
        value(&LINES),
        value(&FLIES),
        value(&MADE),
        value(&FLOWN),
        value(&EXTRA),
        nullable(&KITE_OWNER, Form::Nested(&OWNER_SUMMARY)),
        shown(&KITE_TAGS, Form::Counted),
        shown(&KITE_PARTS, Form::Counted),
    ],
};
static KITE_EMBEDDED: View = View {
    resource: &KITE,
    members: &[
        value(&ID),
        value(&KITE_PARTS),
        value(&LABEL),
        shown(&KITE_TAGS, Form::Urls),
    ],
};

pub static TAG: Resource = Resource {
    name: "Tag",
    collection: "tags",
    path: "/v1/tags",
    table: "tags",
    mapping: Mapping::MANAGED,
    access: Access::OPEN,
    ids: IdKind::Uuid,
    fields: &[&ID, &NAME, &TAGGED],
    aliases: &[],
    searches: &[],
    unique: &[],
    address: crate::resource::Address::ID,
    detail: &TAG_VIEW,
    summary: &TAG_VIEW,
    legacy: Legacy::NONE,
};
pub static TAGGED: Field = to_many("kites", &KITE, tagging("tag", "kite"));
static TAG_VIEW: View = View {
    resource: &TAG,
    members: &[
        value(&ID),
        value(&NAME),
        shown(&TAGGED, Form::Nested(&KITE_EMBEDDED)),
    ],
};

pub static PART: Resource = Resource {
    name: "Part",
    collection: "parts",
    path: "/v1/parts",
    table: "parts",
    mapping: Mapping::MANAGED,
    access: Access::OPEN,
    ids: IdKind::Integer,
    fields: &[&ID, &PART_KITE, &PARENT, &FIXED_TO, &SUPPLIER],
    aliases: &[],
    searches: &[],
    unique: &[],
    address: crate::resource::Address::ID,
    detail: &PART_VIEW,
    summary: &PART_VIEW,
    legacy: Legacy::NONE,
};
pub static PART_KITE: Field = to_one("kite", &KITE, true, OnDelete::Cascade);
static PARENT: Field = to_one("parent", &PART, false, OnDelete::Cascade);
static FIXED_TO: Field = to_one("fixed", &PART, false, OnDelete::Restrict);
static SUPPLIER: Field = to_one("supplier", &OWNER, false, OnDelete::Restrict);
static PART_VIEW: View = View {
    resource: &PART,
    members: &[
        value(&ID),
        value(&PART_KITE),
        value(&PARENT),
        shown(&SUPPLIER, Form::Url),
    ],
};

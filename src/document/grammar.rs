//! The objects of OpenAPI and the fields of each.
//!
//! The linker walks a document by this table, so a `$ref` inside an example stays data. Lint uses it
//! to find unknown keywords and values of the wrong type.

/// Which OpenAPI object a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Root,
    Info,
    Contact,
    License,
    Server,
    ServerVariable,
    Components,
    Paths,
    PathItem,
    Operation,
    ExternalDocs,
    Parameter,
    RequestBody,
    MediaType,
    Encoding,
    Responses,
    Response,
    Callback,
    Example,
    Link,
    Header,
    Tag,
    Schema,
    Discriminator,
    Xml,
    SecurityScheme,
    OAuthFlows,
    OAuthFlow,
}

/// What the value of a field must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Any,
    Text,
    Flag,
    Number,
    /// A whole number that is not negative.
    Count,
    /// A list of strings.
    Texts,
    /// A list of anything.
    Values,
    One(Role),
    List(Role),
    Map(Role),
    /// A field of OpenAPI 3.2 or of JSON Schema that has no effect here.
    NotUnderstood,
}

use Role::*;
use Shape::{Any, Count, Flag, List, Map, NotUnderstood, Number, One, Text, Texts, Values};

/// Field names, separated by spaces, with the shape that they share.
type Fields = &'static [(&'static str, Shape)];

impl Role {
    #[rustfmt::skip]
    fn fields(self) -> Fields {
        match self {
            Root => &[
                ("openapi jsonSchemaDialect", Text), ("info", One(Info)), ("servers", List(Server)),
                ("paths", One(Paths)), ("webhooks", Map(PathItem)), ("components", One(Components)),
                ("security", Values), ("tags", List(Tag)), ("externalDocs", One(ExternalDocs)),
                ("$schema", Text), ("$self", NotUnderstood),
            ],
            Info => &[("title summary description termsOfService version", Text), ("contact", One(Contact)), ("license", One(License))],
            Contact => &[("name url email", Text)],
            License => &[("name identifier url", Text)],
            Server => &[("url description name", Text), ("variables", Map(ServerVariable))],
            ServerVariable => &[("default description", Text), ("enum", Texts)],
            Components => &[
                ("schemas", Map(Schema)), ("responses", Map(Response)), ("parameters", Map(Parameter)),
                ("examples", Map(Example)), ("requestBodies", Map(RequestBody)), ("headers", Map(Header)),
                ("securitySchemes", Map(SecurityScheme)), ("links", Map(Link)), ("callbacks", Map(Callback)),
                ("pathItems", Map(PathItem)), ("mediaTypes", Map(MediaType)),
            ],
            Paths | Responses | Callback => &[],
            PathItem => &[
                ("get put post delete options head patch trace", One(Operation)), ("summary description", Text),
                ("servers", List(Server)), ("parameters", List(Parameter)), ("query additionalOperations", NotUnderstood),
            ],
            Operation => &[
                ("summary description operationId", Text), ("tags", Texts), ("parameters", List(Parameter)),
                ("requestBody", One(RequestBody)), ("responses", One(Responses)), ("callbacks", Map(Callback)),
                ("deprecated", Flag), ("security", Values), ("servers", List(Server)), ("externalDocs", One(ExternalDocs)),
            ],
            ExternalDocs => &[("description url", Text)],
            Parameter => &[
                ("name in description style", Text), ("required deprecated allowEmptyValue explode allowReserved", Flag),
                ("schema", One(Schema)), ("example", Any), ("examples", Map(Example)), ("content", Map(MediaType)),
            ],
            Header => &[
                ("description style", Text), ("required deprecated allowEmptyValue explode allowReserved", Flag),
                ("schema", One(Schema)), ("example", Any), ("examples", Map(Example)), ("content", Map(MediaType)),
            ],
            RequestBody => &[("description", Text), ("content", Map(MediaType)), ("required", Flag)],
            MediaType => &[
                ("schema", One(Schema)), ("example", Any), ("examples", Map(Example)), ("encoding", Map(Encoding)),
                ("itemSchema itemEncoding prefixEncoding", NotUnderstood),
            ],
            Encoding => &[
                ("contentType style", Text), ("headers", Map(Header)), ("explode allowReserved", Flag),
                ("encoding itemEncoding prefixEncoding", NotUnderstood),
            ],
            Response => &[("description summary", Text), ("content", Map(MediaType)), ("headers", Map(Header)), ("links", Map(Link))],
            Example => &[("summary description externalValue serializedValue", Text), ("value dataValue", Any)],
            Link => &[("operationRef operationId description", Text), ("parameters requestBody", Any), ("server", One(Server))],
            Tag => &[("name description summary parent kind", Text), ("externalDocs", One(ExternalDocs))],
            Schema => &[
                ("type default example examples const exclusiveMinimum exclusiveMaximum", Any),
                ("description format title pattern", Text), ("properties", Map(Schema)), ("required", Texts), ("enum", Values),
                ("nullable readOnly writeOnly deprecated uniqueItems", Flag), ("allOf oneOf anyOf prefixItems", List(Schema)),
                ("items additionalProperties not if then else contains propertyNames", One(Schema)),
                ("minimum maximum multipleOf", Number),
                ("minLength maxLength minItems maxItems minProperties maxProperties minContains maxContains", Count),
                ("discriminator", One(Discriminator)), ("xml", One(Xml)), ("externalDocs", One(ExternalDocs)),
                ("patternProperties dependentSchemas $defs definitions", Map(Schema)),
                ("unevaluatedProperties unevaluatedItems contentSchema", One(Schema)), ("dependentRequired $vocabulary", Any),
                ("$id $schema $anchor $comment $dynamicAnchor contentEncoding contentMediaType", Text),
                ("$dynamicRef $recursiveRef $recursiveAnchor additionalItems dependencies", NotUnderstood),
            ],
            Discriminator => &[("propertyName", Text), ("mapping", Any), ("defaultMapping", NotUnderstood)],
            Xml => &[("name namespace prefix nodeType", Text), ("attribute wrapped", Flag)],
            SecurityScheme => &[
                ("type description name in scheme bearerFormat openIdConnectUrl oauth2MetadataUrl", Text),
                ("flows", One(OAuthFlows)), ("deprecated", Flag),
            ],
            OAuthFlows => &[("implicit password clientCredentials authorizationCode deviceAuthorization", One(OAuthFlow))],
            OAuthFlow => &[("authorizationUrl tokenUrl refreshUrl deviceAuthorizationUrl", Text), ("scopes", Any)],
        }
    }

    /// The fixed fields of this object.
    pub fn field_names(self) -> impl Iterator<Item = &'static str> {
        self.fields().iter().flat_map(|(names, _)| names.split(' '))
    }

    /// The shape of a field, or nothing for an extension or an unknown key.
    pub fn shape_of(self, key: &str) -> Option<Shape> {
        match self {
            _ if key.starts_with("x-") => None,
            Paths | Callback => Some(One(PathItem)),
            Responses => Some(One(Response)),
            _ => self
                .fields()
                .iter()
                .find(|(names, _)| names.split(' ').any(|name| name == key))
                .map(|&(_, shape)| shape),
        }
    }

    /// The section of `components` that holds such objects in every version of OpenAPI 3.
    pub fn section(self) -> Option<&'static str> {
        let shared = Components
            .fields()
            .iter()
            .find(|&&(_, shape)| shape == Map(self));
        shared
            .map(|&(name, _)| name)
            .filter(|_| !matches!(self, PathItem | MediaType))
    }
}

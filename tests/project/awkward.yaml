# Resources whose names collide with the generated code's own, and the rarer forms of operations.
openapi: 3.1.0
info: {title: "Self\" [x](y) {{ z }}", version: '1'}
servers: [{url: 'https://example.com/it''s über/v3'}]
paths:
  /routes:
    get:
      operationId: add_routes
      parameters:
        - {name: near, in: query, schema: {type: string}}
        - {name: X-Request-ID, in: header, schema: {type: string}}
      responses: {'200': {$ref: '#/components/responses/Pages'}}
    post:
      operationId: new
      requestBody: {$ref: '#/components/requestBodies/Page'}
      responses: {'204': {description: Created without a body.}}
  /routes/{self}:
    parameters: [{name: self, in: path, required: true, schema: {type: string}}]
    get:
      operationId: wire
      responses: {'200': {$ref: '#/components/responses/Page'}}
    put:
      operationId: into_iter
      requestBody: {$ref: '#/components/requestBodies/Page'}
      responses: {'2XX': {$ref: '#/components/responses/Page'}}
    delete:
      operationId: drop
      responses: {'200': {$ref: '#/components/responses/Page'}}
  /routes/{self}/all-items:
    parameters: [{name: self, in: path, required: true, schema: {type: string}}]
    get:
      responses: {'200': {$ref: '#/components/responses/Items'}}
    post:
      requestBody:
        content:
          application/json:
            schema: {properties: {data: {type: object, required: [all], properties: {all: {type: string}}}}}
      responses: {'201': {$ref: '#/components/responses/Item'}}
    put:
      requestBody:
        content:
          application/json:
            schema: {properties: {data: {type: array, items: {properties: {id: {type: string}}}}}}
      responses: {'204': {description: Replaced.}}
  /wire/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: string}}]
    get:
      responses: {'200': {$ref: '#/components/responses/Item'}}
  /wire/{id}/type:
    parameters: [{name: id, in: path, required: true, schema: {type: string}}]
    delete:
      responses: {'204': {description: Cleared.}}
    get:
      responses: {'200': {$ref: '#/components/responses/Page'}}
  /wire:
    get:
      responses: {'200': {$ref: '#/components/responses/Items'}}
  /store/{id}/wire:
    parameters: [{name: id, in: path, required: true, schema: {type: string}}]
    get:
      responses: {'200': {$ref: '#/components/responses/Item'}}
  /store/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: string}}]
    get:
      responses:
        '200':
          description: One.
          content: {application/json: {schema: {properties: {data: {$ref: '#/components/schemas/Result'}}}}}
  /eads-conformance/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: string}}]
    patch:
      requestBody: &query
        description: One that cannot be read.
        content: {application/json: {schema: {properties: {data: {$ref: '#/components/schemas/Query'}}}}}
      responses: {'200': *query}
    delete:
      responses: {'200': *query}
  /reports/{undeclared}:
    post:
      tags: [mod]
      operationId: app
      parameters:
        - {name: input, in: query, schema: {type: integer, default: 3}}
        - {name: input, in: cookie, schema: {type: integer, default: none}}
      requestBody:
        content:
          application/json: {schema: {type: object, properties: {a: {type: string}}}}
          application/x-www-form-urlencoded: {schema: {type: object, properties: {b: {type: string}}}}
          text/csv: {}
          image/*: {}
      responses:
        '299':
          description: "```\nnot a doctest\n```"
          headers: {Body: {schema: {type: string}}, Status: {required: true, schema: {type: integer}}}
          content:
            application/json: {schema: {type: array, items: {type: string}}}
            application/xml: {schema: {type: object}}
            text/xml: {schema: {type: string}}
        default:
          description: Anything.
          content: {'*/*': {schema: {type: object}}}
    trace: {responses: {}}
components:
  requestBodies:
    Page:
      content: {application/json: {schema: {properties: {data: {$ref: '#/components/schemas/Page'}}}}}
  responses:
    Page:
      description: One.
      content: {application/json: {schema: {properties: {data: {$ref: '#/components/schemas/Page'}}}}}
    Pages:
      description: Many.
      content: {application/json: {schema: {properties: {data: {type: array, items: {$ref: '#/components/schemas/Page'}}}}}}
    Item:
      description: One.
      content: {application/json: {schema: {properties: {data: {$ref: '#/components/schemas/Item'}}}}}
    Items:
      description: Many.
      content: {application/json: {schema: {properties: {data: {type: array, items: {$ref: '#/components/schemas/Item'}}}}}}
  schemas:
    Page:
      type: object
      properties:
        id: {type: string, readOnly: true}
        href: {type: string, readOnly: true}
        resource: {type: string}
        detail: {type: string, default: 'it''s "so"'}
        seq: {type: integer}
        allItems:
          readOnly: true
          properties: {href: {type: string}, totalCount: {type: integer}}
    Item:
      type: object
      properties:
        id: {type: string}
        href: {type: string}
        all: {type: string}
        type: {oneOf: [{$ref: '#/components/schemas/Page'}, {type: 'null'}]}
    Query:
      type: object
      properties:
        id: {type: string}
        href: {type: string}
        text: {type: string}
    Result:
      type: object
      properties:
        id: {type: string}
        href: {type: string}
        wire: {$ref: '#/components/schemas/Item'}

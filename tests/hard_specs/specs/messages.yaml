openapi: 3.1.0
info: {title: Messages, version: 1.0.0}
servers: [{url: /v1}]
paths:
  /undocumented:
    post:
      responses:
        '403': {description: Not for you.}
  /:
    get:
      operationId: index
      responses: &nothing {'204': {description: Done.}}
  /styles/{simple}/{label}/{matrix}/{lat},{lon}:
    get:
      operationId: readPath
      tags: [parameters]
      parameters:
        - {name: simple, in: path, required: true, explode: true, schema: {$ref: '#/components/schemas/Size'}}
        - {name: label, in: path, required: true, style: label, explode: true, schema: &integers {type: array, items: {type: integer}}}
        - {name: matrix, in: path, required: true, style: matrix, schema: &texts {type: array, items: {type: string}}}
        - {name: lat, in: path, required: true, schema: {type: number, maximum: 90}}
        - {name: lon, in: path, required: true, schema: {type: number}}
      responses: &seen
        '200':
          description: What the handler was given.
          content: {text/plain: {}}
  /styles:
    get:
      operationId: readOthers
      tags: [parameters]
      parameters:
        - {name: spaced, in: query, style: spaceDelimited, schema: *integers}
        - {name: spread, in: query, schema: {$ref: '#/components/schemas/Size'}}
        - {name: json, in: query, content: {application/json: {schema: {$ref: '#/components/schemas/Size'}}}}
        - {name: order, in: query, schema: {enum: [up, down], default: down}}
        - {name: since, in: query, schema: {type: string, format: date-time}}
        - {name: code, in: query, schema: {type: string, pattern: '^(?!00)\d{2}$'}}
        - {name: X-Ids, in: header, schema: *integers}
        - {name: session, in: cookie, schema: {type: string, format: uuid}}
      responses: *seen
  /files/{path+}?version={version}:
    get:
      operationId: readFile
      tags: [parameters]
      parameters:
        - {name: path, in: path, required: true, schema: {type: string}}
        - {name: version, in: path, required: true, schema: {type: integer}}
      responses: *seen
  /bodies:
    post:
      operationId: readBody
      tags: [bodies]
      requestBody:
        content:
          application/json: &order {schema: {$ref: '#/components/schemas/Order'}}
          text/json: *order
          application/x-www-form-urlencoded: *order
          multipart/form-data: *order
          text/plain: {schema: {type: integer, maximum: 9}}
          image/*: {schema: {type: string, format: binary, maxLength: 3}}
      responses: *seen
  /answers/{kind}:
    get:
      operationId: answer
      tags: [bodies]
      parameters: [{name: kind, in: path, required: true, schema: {enum: [json, csv, image, moved, other]}}]
      responses:
        '200':
          description: Found.
          headers:
            X-Left: {required: true, schema: {type: integer}}
            X-Tags: {schema: *texts}
          content:
            application/json: {schema: {$ref: '#/components/schemas/Size'}}
            text/csv: {}
            image/*: {}
        '303':
          description: Elsewhere.
          headers: {Location: {required: true, schema: {type: string}}}
        default:
          description: Anything else.
          content: {application/problem+json: {schema: {type: object, required: [title], properties: {title: {type: string}}}}}
components:
  schemas:
    Size:
      type: object
      properties: {w: {type: integer}, h: {type: integer}}
    Order:
      type: object
      required: [count]
      additionalProperties: false
      properties:
        count: {type: integer, minimum: 1}
        notes: *texts
        size: {$ref: '#/components/schemas/Size'}
        scan: {type: string, contentMediaType: image/png}

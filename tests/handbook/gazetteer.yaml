# A read-only API behind OAuth. Its version is in its paths, and its schemas are closed or shared.
openapi: 3.0.3
info: {title: Gazetteer, version: '12'}
security: [{oauth: [read]}]
paths:
  /open-data/v12/countries:
    get:
      parameters: &listing
        - &fields
          name: fields
          in: query
          explode: false
          schema: {type: array, items: {type: string}}
        - {name: sort, in: query, schema: {type: string}}
        - {name: filters, in: query, schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, enum: [2, 500], default: 2}}
        - {name: offset, in: query, schema: {type: integer}}
      responses:
        '200':
          description: Whole countries.
          headers: &linked {Link: {schema: {type: string}}}
          content:
            application/json:
              schema:
                allOf: [$ref: '#/components/schemas/Document']
                properties:
                  data: {type: array, items: {$ref: '#/components/schemas/Country'}}
        4XX: &failure {$ref: '#/components/responses/Failure'}
  /open-data/v12/countries/{iso}:
    parameters: &iso
      - {name: iso, in: path, required: true, schema: {type: string, pattern: '^[A-Z]{2}$'}}
    get:
      parameters: [*fields]
      responses:
        '200':
          description: A country.
          content:
            application/json:
              schema:
                allOf: [$ref: '#/components/schemas/Document']
                properties:
                  data: {$ref: '#/components/schemas/Country'}
        4XX: *failure
  /open-data/v12/countries/{iso}/neighbours:
    parameters: *iso
    get:
      responses:
        '200':
          description: The names of countries.
          headers: *linked
          content:
            application/json:
              schema:
                allOf: [$ref: '#/components/schemas/Document']
                properties:
                  data: {type: array, items: {$ref: '#/components/schemas/Named'}}
        4XX: *failure
  /open-data/v12/rivers:
    get:
      parameters: *listing
      responses:
        '200':
          description: Rivers.
          headers: *linked
          content:
            application/json:
              schema:
                allOf: [$ref: '#/components/schemas/Document']
                properties:
                  data: {type: array, items: {$ref: '#/components/schemas/RiverSummary'}}
            text/csv: {schema: {type: string}}
        4XX: *failure
    options:
      x-eads-lint-ignore: [cors-headers]
      responses:
        '204': {description: The allowed methods.}
  /open-data/v12/rivers/{id}:
    get:
      parameters: [{name: id, in: path, required: true, schema: {type: string}}]
      responses:
        '200':
          description: A river.
          content:
            application/json:
              schema:
                allOf: [$ref: '#/components/schemas/Document']
                properties:
                  data: {$ref: '#/components/schemas/River'}
        4XX: *failure
components:
  securitySchemes:
    oauth:
      type: oauth2
      flows:
        clientCredentials: {tokenUrl: 'https://login.example.com/token', scopes: {read: Read all.}}
  responses:
    Failure:
      description: The request failed.
      content:
        application/json:
          schema:
            required: [error]
            properties:
              error:
                required: [developerMessage, errorCode, moreInfo]
                properties:
                  developerMessage: {type: string}
                  errorCode: {type: string}
                  moreInfo: {type: string, format: uri}
  schemas:
    Document:
      type: object
      required: [meta, data]
      properties:
        meta:
          required: [resourceType, responseTime]
          properties:
            resourceType: {type: string}
            responseTime: {type: integer}
            user: {type: string}
    Named:
      type: object
      required: [id, href]
      properties: &named
        id: {type: string}
        href: {type: string}
        name: {type: string}
    Country:
      allOf: [$ref: '#/components/schemas/Named']
      properties:
        square-km: {type: number}
        longestRiver: {$ref: '#/components/schemas/RiverSummary'}
        neighbours:
          required: [href, totalCount]
          properties: {href: {type: string}, totalCount: {type: integer}}
    RiverSummary:
      required: [id, href]
      additionalProperties: false
      properties: *named
    River:
      oneOf:
        - required: [id, href, ends]
          additionalProperties: false
          properties:
            <<: *named
            ends: {enum: [sea]}
            mouth: {$ref: '#/components/schemas/Named'}
        - required: [id, href, ends]
          additionalProperties: false
          properties:
            <<: *named
            ends: {enum: [river]}
            joins: {$ref: '#/components/schemas/RiverSummary'}

# Written from the guideline's conventions: a base collection, a second one inside the service,
# related data as URLs, one schema for requests and responses, and no paging parameters.
openapi: 3.0.3
info: {title: Marinas, version: '1'}
servers:
  - url: https://example.com/marinas
paths:
  /:
    get:
      responses:
        '200':
          description: The marinas, and the index.
          content:
            application/json:
              schema:
                type: object
                required: [data, operations]
                properties:
                  schema: {type: string, format: uri}
                  data: {type: array, items: {$ref: '#/components/schemas/Marina'}}
                  operations: {$ref: '#/components/schemas/Operations'}
    post:
      requestBody: {$ref: '#/components/requestBodies/Marina'}
      responses:
        '201':
          description: Created.
          headers:
            Location: {schema: {type: string, format: uri}}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Marina'}
        '400': {$ref: '#/components/responses/Errors'}
  /{marinaid}:
    parameters:
      - {name: marinaid, in: path, required: true, schema: {$ref: '#/components/schemas/Id'}}
    get:
      responses:
        '200': {$ref: '#/components/responses/Marina'}
        '404': {$ref: '#/components/responses/Errors'}
    put:
      parameters:
        - {name: If-Match, in: header, schema: {type: string}}
      requestBody: {$ref: '#/components/requestBodies/Marina'}
      responses:
        '200': {$ref: '#/components/responses/Marina'}
        '400': {$ref: '#/components/responses/Errors'}
        '404': {$ref: '#/components/responses/Errors'}
        '412': {$ref: '#/components/responses/Errors'}
    delete:
      responses:
        '204': {description: Deleted.}
        '404': {$ref: '#/components/responses/Errors'}
        '409': {$ref: '#/components/responses/Errors'}
  /{marinaid}/phone:
    get:
      parameters:
        - {name: marinaid, in: path, required: true, schema: {$ref: '#/components/schemas/Id'}}
      responses:
        '200':
          description: Only the phone number.
          content:
            application/json:
              schema:
                allOf:
                  - $ref: '#/components/schemas/Base'
                  - properties:
                      phone: {type: string}
        '404': {$ref: '#/components/responses/Errors'}
  /berths:
    get:
      responses:
        '200':
          description: A page of berths.
          content:
            application/json:
              schema:
                type: object
                properties:
                  schema: {type: string, format: uri}
                  data: {type: array, items: {$ref: '#/components/schemas/Berth'}}
                  operations: {$ref: '#/components/schemas/Operations'}
    post:
      operationId: addBerth
      requestBody: {$ref: '#/components/requestBodies/Berth'}
      responses:
        '201':
          description: Created.
          headers:
            Location: {schema: {type: string, format: uri}}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Berth'}
        '400': {$ref: '#/components/responses/Errors'}
  /berths/{berthid}:
    parameters:
      - {name: berthid, in: path, required: true, schema: {$ref: '#/components/schemas/Id'}}
    get:
      responses:
        '200': {$ref: '#/components/responses/Berth'}
        '404': {$ref: '#/components/responses/Errors'}
    put:
      requestBody: {$ref: '#/components/requestBodies/Berth'}
      responses:
        '200': {$ref: '#/components/responses/Berth'}
        '400': {$ref: '#/components/responses/Errors'}
        '404': {$ref: '#/components/responses/Errors'}
    delete:
      operationId: closeBerth
      security: [{staff: [harbour]}]
      responses:
        '204': {description: Deleted.}
        '404': {$ref: '#/components/responses/Errors'}
components:
  securitySchemes:
    staff:
      type: oauth2
      flows:
        clientCredentials: {tokenUrl: 'https://example.com/token', scopes: {harbour: Run a marina.}}
  requestBodies:
    Marina:
      required: true
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Marina'}
    Berth:
      required: true
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Berth'}
  responses:
    Marina:
      description: A marina.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Marina'}
    Berth:
      description: A berth.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Berth'}
    Errors:
      description: The request failed.
      content:
        application/json:
          schema:
            type: object
            required: [errors]
            properties:
              errors: {type: array, items: {$ref: '#/components/schemas/Error'}}
  schemas:
    Id: {type: string, pattern: '^[0-9a-f]{32}$'}
    Base:
      type: object
      required: [href, id, template, schema]
      properties:
        href: {type: string, format: uri, readOnly: true}
        id: {type: string, pattern: '^[0-9a-f]{32}$', readOnly: true}
        template: {type: string, readOnly: true}
        schema: {type: string, format: uri, readOnly: true}
    Marina:
      allOf:
        - $ref: '#/components/schemas/Base'
        - type: object
          required: [name]
          properties:
            name: {type: string, minLength: 1}
            phone: {type: string}
            map: {type: string, format: uri}
            berths: {type: array, readOnly: true, items: {type: string, format: uri}}
            createDate: {type: string, format: date-time, readOnly: true}
            https://example.com/tides: {type: object}
            operations: {$ref: '#/components/schemas/Operations'}
    Berth:
      allOf:
        - $ref: '#/components/schemas/Base'
        - type: object
          required: [label, marina]
          properties:
            label: {type: string}
            marina: {type: string, format: uri}
            nightlyFee: {$ref: '#/components/schemas/Money'}
            inspectDate: {type: integer, format: int64, description: Unix time.}
            operations: {$ref: '#/components/schemas/Operations'}
    Money:
      type: object
      required: [amount, currency]
      properties:
        amount: {type: number}
        currency: {type: string, pattern: '^[A-Z]{3}$'}
    Operations:
      type: array
      readOnly: true
      items:
        type: object
        required: [rel, href]
        properties:
          rel: {type: string}
          href: {type: string}
          method: {type: string, enum: [GET, HEAD, POST, PUT, PATCH, DELETE]}
    Error:
      type: object
      required: [errorCode, errorMessage]
      properties:
        errorCode: {type: string}
        errorMessage: {type: string}
        dataPath: {type: string}
        schemaPath: {type: string}
        errors: {type: array, items: {$ref: '#/components/schemas/Error'}}

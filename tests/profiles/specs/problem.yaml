# Written from the guideline's conventions: snake case, `links`, relationships by id, paging by
# cursor and by offset, a bulk request, and the breakdown of the RFC's own example.
openapi: 3.0.3
info: {title: Bakery, version: '1'}
servers:
  - url: https://example.com
paths:
  /customers:
    get:
      parameters:
        - {name: limit, in: query, schema: {type: integer, format: int32, default: 10}}
        - {name: offset, in: query, schema: {type: integer, format: int32, default: 0}}
      responses:
        '200':
          description: Customers.
          headers:
            X-Total-Count: {schema: {type: integer, format: int64}}
          content:
            application/json:
              schema:
                allOf:
                  - $ref: '#/components/schemas/Page'
                  - properties:
                      index: {type: integer, format: int32}
                      items: {type: array, items: {$ref: '#/components/schemas/Customer'}}
        default: {$ref: '#/components/responses/Problem'}
    post:
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Customer'}
      responses:
        '201':
          description: Created.
          headers:
            Location: {schema: {type: string}}
        '422': {$ref: '#/components/responses/Problem'}
  /customers/{customer-id}:
    parameters:
      - {name: customer-id, in: path, required: true, schema: {type: string}}
    get:
      responses:
        '200':
          description: A customer.
          headers:
            Content-Language: {schema: {type: string, default: en-GB}}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Customer'}
        '404': {$ref: '#/components/responses/Problem'}
    put:
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Customer'}
      responses:
        '204': {description: Replaced.}
        '422': {$ref: '#/components/responses/Problem'}
    delete:
      responses:
        '204': {description: Deleted.}
        '409': {$ref: '#/components/responses/Problem'}
  /sales-orders:
    get:
      parameters:
        - {name: cursor, in: query, schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, format: int32, default: 10, maximum: 100}}
        - {name: sort, in: query, schema: {type: string}}
      responses:
        '200':
          description: Orders.
          headers:
            Link: {schema: {type: string}}
            X-Total-Count: {schema: {type: integer, format: int64}}
          content:
            application/json:
              schema:
                allOf:
                  - $ref: '#/components/schemas/Page'
                  - properties:
                      items: {type: array, items: {$ref: '#/components/schemas/SalesOrder'}}
        '429':
          description: Too many requests.
          headers:
            Retry-After: {schema: {type: integer, format: int32}}
        default: {$ref: '#/components/responses/Problem'}
    post:
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/SalesOrder'}
      responses:
        '201':
          description: Created.
          headers:
            Location: {schema: {type: string}}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/SalesOrder'}
        '400': {$ref: '#/components/responses/Problem'}
  /sales-orders/bulk:
    post:
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [orders]
              properties:
                orders: {type: array, maxItems: 5, items: {$ref: '#/components/schemas/SalesOrder'}}
      responses:
        '207':
          description: What became of each order.
          content:
            application/json:
              schema:
                type: object
                required: [results]
                properties:
                  results:
                    type: array
                    items:
                      type: object
                      required: [status]
                      properties:
                        id: {type: string}
                        status: {type: string, enum: [failed, created]}
                        description: {type: string}
        '400': {$ref: '#/components/responses/Problem'}
  /sales-orders/{order-id}:
    parameters:
      - {name: order-id, in: path, required: true, schema: {type: string}}
    get:
      responses:
        '200': {$ref: '#/components/responses/SalesOrder'}
        '404': {$ref: '#/components/responses/Problem'}
    patch:
      requestBody:
        content:
          application/merge-patch+json:
            schema:
              type: object
              properties:
                note: {type: string, nullable: true}
                state: {type: string, enum: [open, baked]}
      responses:
        '200': {$ref: '#/components/responses/SalesOrder'}
        '400': {$ref: '#/components/responses/Problem'}
components:
  responses:
    SalesOrder:
      description: An order.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/SalesOrder'}
    Problem:
      description: The request failed.
      content:
        application/problem+json:
          schema:
            type: object
            required: [title, status]
            properties:
              type: {type: string, format: uri, default: 'about:blank'}
              title: {type: string}
              status: {type: integer, format: int32}
              detail: {type: string}
              instance: {type: string, format: uri}
              errors:
                type: array
                items:
                  type: object
                  required: [detail]
                  additionalProperties: false
                  properties:
                    detail: {type: string}
                    pointer: {type: string}
  schemas:
    Link:
      type: object
      required: [rel, href]
      properties:
        rel: {type: string}
        href: {type: string, format: uri}
    Page:
      type: object
      required: [self]
      properties:
        self: {type: string, format: uri}
        page_size: {type: integer, format: int32}
        first: {type: string, format: uri}
        prev: {type: string, format: uri}
        next: {type: string, format: uri}
        last: {type: string, format: uri}
    Customer:
      type: object
      required: [id, first_name]
      properties:
        id: {type: string, readOnly: true}
        first_name: {type: string}
        country_code: {type: string, pattern: '^[A-Z]{2}$'}
        newsletter: {type: boolean, default: false}
        allergies: {type: array, items: {type: string}}
        links: {type: array, readOnly: true, items: {$ref: '#/components/schemas/Link'}}
        link-templates:
          type: array
          readOnly: true
          items:
            type: object
            properties:
              rel: {type: string}
              href: {type: string, description: '`{id}` is the id of a customer.'}
    SalesOrder:
      type: object
      required: [id, customer_id, total]
      properties:
        id: {type: string, readOnly: true}
        self: {type: string, format: uri, readOnly: true}
        customer_id: {type: string}
        state: {type: string, enum: [open, baked], default: open}
        note: {type: string}
        loaves: {type: integer, format: int32}
        total:
          type: object
          required: [amount, currency]
          properties:
            amount: {type: number, format: decimal}
            currency: {type: string, format: iso-4217}
        created: {type: string, format: date-time, readOnly: true}
        modified: {type: string, format: date-time, readOnly: true}

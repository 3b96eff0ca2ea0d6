openapi: 3.0.3
info: {title: Names, version: 1.0.0}
servers: [{url: /v1}]
paths:
  /names:
    post:
      operationId: createName
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/Result'}}}
      responses:
        '201':
          description: The same.
          content: {application/json: {schema: {$ref: '#/components/schemas/Result'}}}
  /a:
    get: {tags: [rustfmt], responses: &nothing {'204': {description: Done.}}}
    put: {tags: [dto], operationId: self, responses: *nothing}
    post: {tags: [std], operationId: new, responses: *nothing}
    patch: {tags: [generated], operationId: default, responses: *nothing}
    delete: {tags: [serde], operationId: drop, responses: *nothing}
  /b:
    get: {tags: [名前], operationId: getThing, responses: *nothing}
    put: {tags: [名前], operationId: get_thing, responses: *nothing}
    post: {tags: [名前], operationId: '2fa', responses: *nothing}
    patch: {tags: [eads_runtime], operationId: app, responses: *nothing}
    delete:
      tags: [types]
      operationId: input
      parameters:
        - {name: foo, in: query, schema: {type: string, enum: [Self, self, None, Error]}}
        - {name: $filter, in: query, schema: {type: string}}
        - {name: filter, in: query, schema: {type: string}}
        - {name: filter, in: header, schema: {type: string}}
      responses:
        '299':
          description: |
            1. A list
            that goes on,

                - and [a link](relative) to <Vec<T>> at http://example.com.
          headers:
            status: {schema: {type: integer}}
            body: {schema: {type: string}}
            foo: {schema: {type: string}}
components:
  schemas:
    Result:
      type: object
      properties:
        größe: {$ref: '#/components/schemas/Option'}
        '': {$ref: '#/components/schemas/String'}
        '2': {$ref: '#/components/schemas/Self'}
        additionalProperties: {$ref: '#/components/schemas/Value'}
        default: {$ref: '#/components/schemas/Debug'}
        '"{}\': {$ref: '#/components/schemas/D'}
    Option: {type: string, enum: [Some, None, some]}
    String: {type: object, properties: {string: {type: string, default: '"#'}}}
    Self: {type: integer, enum: [1, 2], x-enum-varnames: [Error, Ok]}
    Value: {type: object, properties: {value: {}}}
    Debug: {type: object, properties: {fmt: {type: number, default: 3.14159}}}
    D: {anyOf: [{$ref: '#/components/schemas/String'}, {type: object, required: [d]}]}

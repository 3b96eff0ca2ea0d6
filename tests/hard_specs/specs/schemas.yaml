openapi: 3.1.0
info: {title: Schemas, version: 1.0.0}
servers: [{url: /v1}]
paths:
  /samples:
    post:
      operationId: createSample
      requestBody: &sample
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/Sample'}}}
      responses:
        '201':
          description: The same.
          content: {application/json: {schema: {$ref: '#/components/schemas/Sample'}}}
  /variants:
    post:
      operationId: nameVariants
      requestBody: *sample
      responses:
        '200':
          description: The sample as Rust prints it.
          content: {text/plain: {}}
    get:
      operationId: getShape
      responses:
        '200':
          description: A shape that the handler made.
          content: {application/json: {schema: {$ref: '#/components/schemas/Shape'}}}
components:
  schemas:
    Sample:
      type: object
      additionalProperties: false
      properties:
        signed: {type: integer}
        unsigned: {type: integer, format: uint64}
        wide: {type: number, format: int64}
        anything: {}
        day: {type: string, format: date}
        instant: {type: string, format: date-time}
        key: {type: string, format: uuid}
        bytes: {type: string, format: byte}
        point: {type: array, prefixItems: [{type: number}, {type: string}], minItems: 2, maxItems: 2}
        counts: {type: object, additionalProperties: {type: integer}}
        tree: {$ref: '#/components/schemas/Tree'}
        narrowed:
          allOf: [{$ref: '#/components/schemas/Account'}, {properties: {name: {maxLength: 2}}}]
          required: [name, level]
          properties: {level: {type: integer, default: 1}}
        wrapped:
          type: object
          required: [account]
          properties:
            account: {allOf: [{$ref: '#/components/schemas/Account'}, {nullable: true}]}
        accounts: {type: array, items: {anyOf: [{$ref: '#/components/schemas/Account'}, {type: string}]}}
        contact:
          oneOf:
            - {title: Mail, type: object, required: [to], properties: {to: {type: string, format: email}}}
            - {title: Phone, type: object, required: [to], properties: {to: {type: string, pattern: '^\+\d+$'}}}
        shape: {$ref: '#/components/schemas/Shape'}
        animal: {$ref: '#/components/schemas/Animal'}
    Tree: {type: array, items: {$ref: '#/components/schemas/Tree'}}
    Account:
      type: object
      properties:
        id: {type: string, readOnly: true}
        name: {type: string}
        password: {type: string, writeOnly: true}
    Shape:
      oneOf: [{$ref: '#/components/schemas/Circle'}, {$ref: '#/components/schemas/Square'}]
      discriminator: {propertyName: kind}
    Circle: {type: object, required: [size], properties: {size: {type: integer}}}
    Square: {type: object, required: [size], properties: {size: {type: integer}}}
    Animal:
      type: object
      required: [species]
      properties: {species: {type: string}}
      discriminator: {propertyName: species, mapping: {hound: '#/components/schemas/Dog'}}
    Cat:
      allOf: [{$ref: '#/components/schemas/Animal'}, {properties: {lives: {type: integer, maximum: 9}}}]
    Dog:
      allOf: [{$ref: '#/components/schemas/Animal'}, {properties: {friend: {$ref: '#/components/schemas/Animal'}}}]

%YAML 1.2
---
openapi: 3.1.0
paths:
  /a/{id}:
    get:
      responses:
        200: {content: {application/json: {schema: {properties: {data: {$ref: '#/components/schemas/A'}}}}}}
components:
  schemas:
    A:
      $id: https://example.com/a
      allOf: [$ref: '#b']
      properties: {id: {type: string}, href: {type: [string, null]}, createdAt: {type: string}}
    B:
      $anchor: b
      oneOf: [$ref: 'https://example.com/a', $ref: '#/$defs/c', $ref: other.yaml#/x]
      discriminator: {propertyName: k, mapping: {a: A}}
      $defs: {c: {pattern: '^[a-z]\d{2,3}(?=x)$', default: !!str 0x1F, multipleOf: 0.1}}
...

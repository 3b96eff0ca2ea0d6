swagger: 2.0
host: example.com
basePath: /v1
schemes: [http]
produces: [application/json, text/csv]
securityDefinitions: {a: {type: basic}, b: {type: oauth2, flow: application, tokenUrl: /t}}
parameters:
  body: {name: b, in: body, schema: {$ref: '#/definitions/A'}}
  limit: {name: limit, in: query, type: integer}
responses: {Ok: {schema: {type: file}, headers: {X: {type: string}}}}
paths:
  /a:
    parameters: [$ref: '#/parameters/limit']
    get:
      parameters: [{name: fields, in: query, type: array, collectionFormat: tsv, items: {type: string}}]
      responses: {200: {$ref: '#/responses/Ok'}}
    put: {parameters: [$ref: '#/parameters/body']}
    post: {parameters: [{name: f, in: formData, type: file, required: true}], responses: {201: {}}}
definitions: {A: {discriminator: k, x-nullable: true}}

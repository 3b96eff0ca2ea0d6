# Written from the guideline's conventions: integer ids, embedded relationships that are written
# by id, bare requests, numbered pages, and no URL for a relationship.
openapi: 3.0.3
info: {title: Choir, version: '1'}
servers:
  - url: https://example.com/api/v1
paths:
  /singers:
    get:
      parameters:
        - {name: page, in: query, schema: {type: integer, minimum: 1}}
        - {name: perPage, in: query, schema: {type: integer, default: 25}}
        - {name: sort, in: query, schema: {type: string}}
      responses:
        '200':
          description: Singers.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data: {type: array, items: {$ref: '#/components/schemas/Singer'}}
                  meta:
                    type: object
                    required: [page, total]
                    properties:
                      page: {type: integer}
                      total: {type: integer}
        '400': {$ref: '#/components/responses/Errors'}
    post:
      requestBody: {$ref: '#/components/requestBodies/Singer'}
      responses:
        '201': {$ref: '#/components/responses/Singer'}
        '422': {$ref: '#/components/responses/Errors'}
  /singers/{id}:
    parameters:
      - {name: id, in: path, required: true, schema: {type: integer}}
    get:
      responses:
        '200': {$ref: '#/components/responses/Singer'}
        '404': {$ref: '#/components/responses/Errors'}
    put:
      requestBody: {$ref: '#/components/requestBodies/Singer'}
      responses:
        '200': {$ref: '#/components/responses/Singer'}
        '404': {$ref: '#/components/responses/Errors'}
        '422': {$ref: '#/components/responses/Errors'}
    delete:
      responses:
        '204': {description: Deleted.}
        '404': {$ref: '#/components/responses/Errors'}
  /voice-groups:
    get:
      responses:
        '200':
          description: Voice groups.
          content:
            application/json:
              schema:
                type: object
                properties:
                  data: {type: array, items: {$ref: '#/components/schemas/VoiceGroup'}}
    post:
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/VoiceGroup'}
      responses:
        '200': {$ref: '#/components/responses/VoiceGroup'}
        '422': {$ref: '#/components/responses/Errors'}
  /voice-groups/{id}:
    get:
      parameters:
        - {name: id, in: path, required: true, schema: {type: integer}}
      responses:
        '200': {$ref: '#/components/responses/VoiceGroup'}
        '404': {$ref: '#/components/responses/Errors'}
  /remarks:
    post:
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [message, singerId]
              properties:
                message: {type: string, minLength: 1}
                singerId: {type: integer}
      responses:
        '201': {$ref: '#/components/responses/Remark'}
        '422': {$ref: '#/components/responses/Errors'}
  /remarks/{id}:
    get:
      parameters:
        - {name: id, in: path, required: true, schema: {type: integer}}
      responses:
        '200': {$ref: '#/components/responses/Remark'}
        '404': {$ref: '#/components/responses/Errors'}
components:
  requestBodies:
    Singer:
      content:
        application/json:
          schema:
            type: object
            required: [userName]
            properties:
              userName: {type: string}
              userPassword: {type: string, minLength: 8, writeOnly: true}
              age: {type: integer, minimum: 0}
              voiceGroupId: {type: integer, nullable: true}
  responses:
    Singer:
      description: A singer.
      content:
        application/json:
          schema:
            type: object
            properties:
              data: {$ref: '#/components/schemas/Singer'}
    VoiceGroup:
      description: A voice group.
      content:
        application/json:
          schema:
            type: object
            properties:
              data: {$ref: '#/components/schemas/VoiceGroup'}
    Remark:
      description: A remark.
      content:
        application/json:
          schema:
            type: object
            properties:
              data: {$ref: '#/components/schemas/Remark'}
    Errors:
      description: The request failed.
      content:
        application/json:
          schema:
            type: object
            required: [errors]
            properties:
              errors:
                type: array
                items:
                  type: object
                  required: [code, target]
                  properties:
                    code: {type: string}
                    target: {type: string, enum: [field, common]}
                    message: {type: string}
                    source:
                      type: object
                      properties:
                        field: {type: string}
  schemas:
    Singer:
      type: object
      required: [id, userName, remarks]
      properties:
        id: {type: integer}
        userName: {type: string}
        age: {type: integer}
        voiceGroup:
          type: object
          nullable: true
          allOf: [{$ref: '#/components/schemas/VoiceGroup'}]
        remarks: {type: array, items: {$ref: '#/components/schemas/Remark'}}
    VoiceGroup:
      type: object
      required: [id, name]
      properties:
        id: {type: integer, readOnly: true}
        name: {type: string}
    Remark:
      type: object
      required: [id, message]
      properties:
        id: {type: integer}
        message: {type: string}

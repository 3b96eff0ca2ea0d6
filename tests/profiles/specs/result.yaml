# Written from the guideline's conventions: a collection for each kind of range, bare requests,
# a merge patch, writes that answer 204, and relationships by id.
openapi: 3.1.0
info: {title: Weather, version: '1'}
servers:
  - url: https://example.com/api
paths:
  /stations:
    get:
      parameters:
        - {name: page, in: query, schema: {type: integer, minimum: 1, default: 1}}
        - {name: per_page, in: query, schema: {type: integer, default: 2, maximum: 50}}
      responses:
        '200':
          description: Stations.
          content:
            application/json:
              schema:
                type: object
                required: [results]
                properties:
                  results: {type: array, items: {$ref: '#/components/schemas/Station'}}
                  metadata: {type: object}
                  range:
                    type: object
                    required: [type, page, per_page]
                    additionalProperties: false
                    properties:
                      type: {const: pagination}
                      page: {type: integer}
                      per_page: {type: integer}
                      pages: {type: integer}
        '400': {$ref: '#/components/responses/Exception'}
    post:
      requestBody: {$ref: '#/components/requestBodies/Station'}
      responses:
        '201': {$ref: '#/components/responses/Station'}
        '400': {$ref: '#/components/responses/Exception'}
  /stations/{station_id}:
    parameters:
      - {name: station_id, in: path, required: true, schema: {type: integer}}
    get:
      responses:
        '200': {$ref: '#/components/responses/Station'}
        '404': {$ref: '#/components/responses/Exception'}
    head:
      responses:
        '200': {description: It exists.}
        '404': {description: It does not.}
    put:
      parameters:
        - {name: If-Unmodified-Since, in: header, schema: {type: string}}
      requestBody: {$ref: '#/components/requestBodies/Station'}
      responses:
        '204': {description: Replaced.}
        '404': {$ref: '#/components/responses/Exception'}
        '412': {$ref: '#/components/responses/Exception'}
    patch:
      requestBody:
        content:
          application/merge-patch+json:
            schema:
              type: object
              properties:
                name: {type: string}
                altitude: {type: [number, 'null']}
      responses:
        '204': {description: Changed.}
        '404': {$ref: '#/components/responses/Exception'}
    delete:
      responses:
        '204': {description: Deleted.}
        '404': {$ref: '#/components/responses/Exception'}
        '409': {$ref: '#/components/responses/Exception'}
  /stations/{station_id}/readings:
    parameters:
      - {name: station_id, in: path, required: true, schema: {type: integer}}
    get:
      parameters:
        - {name: start, in: query, schema: {type: integer}}
        - {name: stop, in: query, schema: {type: integer}}
      responses:
        '200':
          description: The readings of a station.
          content:
            application/json:
              schema:
                type: object
                required: [results]
                properties:
                  results: {type: array, items: {$ref: '#/components/schemas/Reading'}}
                  range:
                    type: object
                    required: [type, start]
                    additionalProperties: false
                    properties:
                      type: {enum: [slice]}
                      start: {type: integer}
                      stop: {type: integer}
                      length: {type: integer}
        '404': {$ref: '#/components/responses/Exception'}
  /readings:
    get:
      parameters:
        - {name: from, in: query, schema: {type: string, format: date}}
        - {name: to, in: query, schema: {type: string, format: date}}
      responses:
        '200':
          description: Readings.
          content:
            application/json:
              schema:
                type: object
                required: [results]
                properties:
                  results: {type: array, items: {$ref: '#/components/schemas/Reading'}}
                  range:
                    type: object
                    required: [type, from, to]
                    properties:
                      type: {enum: [interval]}
                      from: {type: string, format: date}
                      to: {type: string, format: date}
                      latest: {type: string, format: date}
        '400': {$ref: '#/components/responses/Exception'}
    post:
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Reading'}
      responses:
        '201': {$ref: '#/components/responses/Reading'}
        '400': {$ref: '#/components/responses/Exception'}
  /readings/{reading_id}:
    get:
      parameters:
        - {name: reading_id, in: path, required: true, schema: {type: string, format: uuid}}
      responses:
        '200': {$ref: '#/components/responses/Reading'}
        '404': {$ref: '#/components/responses/Exception'}
components:
  requestBodies:
    Station:
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Station'}
  responses:
    Station:
      description: A station.
      content:
        application/json:
          schema:
            type: object
            required: [result]
            properties:
              result: {$ref: '#/components/schemas/Station'}
              metadata: {type: object}
    Reading:
      description: A reading.
      content:
        application/json:
          schema:
            type: object
            required: [result]
            properties:
              result: {$ref: '#/components/schemas/Reading'}
    Exception:
      description: The request failed.
      content:
        application/json:
          schema:
            type: object
            required: [exception]
            properties:
              exception: {type: string}
              message: {type: string}
              cause: {type: string}
  schemas:
    Station:
      type: object
      required: [id, name]
      properties:
        id: {type: integer, readOnly: true}
        name: {type: string}
        altitude: {type: [number, 'null']}
    Reading:
      type: object
      required: [id, station_id, taken_at, celsius]
      properties:
        id: {type: string, format: uuid, readOnly: true}
        station_id: {type: integer}
        taken_at: {type: string, format: date-time}
        celsius: {type: number}
        created_at: {type: string, format: date-time, readOnly: true}

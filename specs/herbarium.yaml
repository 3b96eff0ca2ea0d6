openapi: 3.1.0
info:
  title: Herbarium
  version: 2.3.0
  description: The plants that a herbarium knows, the people who work there, and their analyses.
servers:
  - url: https://{host}/api/v2
    variables:
      host: {default: herbarium.example.org}
paths:
  /:
    get:
      responses:
        '200':
          description: This OpenAPI document.
          content:
            application/json: {schema: {type: object}}
  /people:
    get:
      parameters: &listing
        - &fields {name: fields, in: query, schema: {type: string}}
        - {name: sort, in: query, schema: {type: string}}
        - {name: filters, in: query, schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 4, default: 3}}
        - {name: offset, in: query, schema: {type: integer, minimum: 0}}
      responses:
        '200': {$ref: '#/components/responses/People'}
        4XX: &failure {$ref: '#/components/responses/Failure'}
    post:
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [data]
              properties:
                data:
                  $ref: '#/components/schemas/Person'
                  required: [name, email]
      responses:
        '201': {$ref: '#/components/responses/Person'}
        4XX: *failure
  /people/{person}:
    parameters: &person
      - {name: person, in: path, required: true, schema: {type: string}}
    get:
      parameters: [*fields]
      responses: &one-person
        '200': {$ref: '#/components/responses/Person'}
        4XX: *failure
    patch:
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [data]
              properties:
                data: {$ref: '#/components/schemas/Person'}
      responses: *one-person
    delete:
      responses: &deleted
        '204': {description: Deleted.}
        4XX: *failure
  /people/{person}/mentor:
    parameters: *person
    get:
      responses: &mentor
        '200':
          description: The mentor, if there is one.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Document'
                properties:
                  data:
                    oneOf: [{$ref: '#/components/schemas/PersonCard'}, {type: 'null'}]
        4XX: *failure
    patch:
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [data]
              properties:
                data: &optional-reference
                  oneOf: [{$ref: '#/components/schemas/Reference'}, {type: 'null'}]
      responses: *mentor
  /people/{person}/trainees:
    parameters: *person
    get:
      parameters: *listing
      responses: &people
        '200': {$ref: '#/components/responses/People'}
        4XX: *failure
    post: &change-people
      requestBody: {$ref: '#/components/requestBodies/References'}
      responses: *people
    patch: *change-people
    delete: *change-people
  /people/{person}/analyses:
    parameters: *person
    get: &list-analyses
      parameters: *listing
      responses: &analyses
        '200': {$ref: '#/components/responses/Analyses'}
        4XX: *failure
    post: &change-analyses
      requestBody: {$ref: '#/components/requestBodies/References'}
      responses: *analyses
    patch: *change-analyses
    delete: *change-analyses
  /people/{person}/second-opinions:
    parameters: *person
    get: *list-analyses
  /taxa:
    get: &list-taxa
      parameters: *listing
      responses:
        '200': {$ref: '#/components/responses/Taxa'}
        4XX: *failure
    post:
      requestBody: &taxon-data
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [data]
              properties:
                data: {$ref: '#/components/schemas/TaxonData'}
      responses:
        '201': {$ref: '#/components/responses/Taxon'}
        4XX: *failure
  /taxa/{taxon}:
    parameters: &taxon
      - {name: taxon, in: path, required: true, schema: {type: string}}
    get:
      parameters: [*fields]
      responses: &one-taxon
        '200': {$ref: '#/components/responses/Taxon'}
        4XX: *failure
    patch:
      requestBody: *taxon-data
      responses: *one-taxon
    delete:
      responses: *deleted
  /taxa/{taxon}/children:
    parameters: *taxon
    get: *list-taxa
    post: &forbidden
      description: Not allowed. Give each child another parent instead.
      responses:
        '403': *failure
    patch: *forbidden
    delete: *forbidden
  /taxa/{taxon}/analyses:
    parameters: *taxon
    get: *list-analyses
    post:
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [data]
              properties:
                data:
                  $ref: '#/components/schemas/Findings'
                  required: [analyst]
                  properties:
                    analyst: {$ref: '#/components/schemas/Reference'}
      responses:
        '201': {$ref: '#/components/responses/Analysis'}
        4XX: *failure
  /taxa/{taxon}/specialists:
    parameters: *taxon
    get:
      parameters:
        - {name: sort, in: query, schema: {enum: [name, -name], default: name}}
      responses: *people
    post: *change-people
    patch: *change-people
    delete: *change-people
  /analyses:
    get: *list-analyses
    post:
      requestBody: {$ref: '#/components/requestBodies/Analysis'}
      responses:
        '201': {$ref: '#/components/responses/Analysis'}
        4XX: *failure
  /analyses/{analysis}:
    parameters:
      - {name: analysis, in: path, required: true, schema: {type: string, format: uuid}}
    get:
      parameters: [*fields]
      responses: &one-analysis
        '200': {$ref: '#/components/responses/Analysis'}
        4XX: *failure
    put:
      x-eads-lint-ignore: [update-method]
      requestBody: {$ref: '#/components/requestBodies/Analysis'}
      responses: *one-analysis
    delete:
      responses:
        '200':
          description: Deleted.
          content:
            application/json:
              schema:
                type: object
                required: [meta]
                properties:
                  meta: {$ref: '#/components/schemas/Meta'}
        4XX: *failure
components:
  requestBodies:
    References:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [data]
            properties:
              data:
                type: array
                items: {$ref: '#/components/schemas/Reference'}
    Analysis:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [data]
            properties:
              data:
                $ref: '#/components/schemas/Findings'
                required: [taxon, analyst]
                properties:
                  taxon: {$ref: '#/components/schemas/Reference'}
                  analyst: {$ref: '#/components/schemas/Reference'}
                  reviewer: *optional-reference
                unevaluatedProperties: false
  responses:
    Person:
      description: One person.
      headers: &located
        Location: {description: The URL of a new resource., schema: {type: string}}
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Document'
            properties:
              data: {$ref: '#/components/schemas/Person'}
    People:
      description: A page of people.
      headers: &linked
        Link: {required: true, schema: {type: string}}
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Document'
            properties:
              data:
                type: array
                items: {$ref: '#/components/schemas/PersonCard'}
    Taxon:
      description: One taxon.
      headers: *located
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Document'
            properties:
              data: {$ref: '#/components/schemas/Taxon'}
    Taxa:
      description: A page of taxa.
      headers: *linked
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Document'
            properties:
              data:
                type: array
                items: {$ref: '#/components/schemas/TaxonCard'}
    Analysis:
      description: One analysis.
      headers: *located
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Document'
            properties:
              data:
                allOf:
                  - $ref: '#/components/schemas/Findings'
                  - type: object
                    required: [id, href]
                    properties:
                      id: {type: string, format: uuid}
                      href: {type: string}
                      state: {enum: [draft, published], default: draft, readOnly: true}
                      taxon:
                        $ref: '#/components/schemas/TaxonCard'
                        x-eads-on-delete: cascade
                      analyst: {$ref: '#/components/schemas/PersonCard'}
                      reviewer:
                        anyOf: [{$ref: '#/components/schemas/PersonCard'}, {type: 'null'}]
    Analyses:
      description: A page of analyses.
      headers: *linked
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Document'
            properties:
              data:
                type: array
                items:
                  type: object
                  required: [id, href]
                  properties:
                    id: {type: string, format: uuid}
                    href: {type: string}
                    method: {type: string}
                    taxon: {$ref: '#/components/schemas/TaxonCard'}
    Failure:
      description: The request failed.
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error:
                type: object
                required: [developerMessage, errorCode, userMessage]
                properties:
                  developerMessage: {type: string}
                  errorCode: {type: string}
                  userMessage: {type: string}
  schemas:
    Document:
      type: object
      required: [meta, data]
      properties:
        meta: {$ref: '#/components/schemas/Meta'}
    Meta:
      type: object
      required: [resourceType, responseTime]
      additionalProperties: false
      properties:
        resourceType: {type: string}
        responseTime: {type: integer}
    Reference:
      type: object
      required: [id]
      properties:
        id: {type: string}
    Collection:
      type: object
      readOnly: true
      required: [href, totalCount]
      properties:
        href: {type: string}
        totalCount: {type: integer}
    PersonCard:
      type: object
      required: [id, href]
      properties:
        id: {type: string, readOnly: true}
        href: {type: string, readOnly: true}
        name: {type: string}
    Person:
      description: Serves requests and responses alike.
      allOf:
        - $ref: '#/components/schemas/PersonCard'
        - properties:
            email: {type: string, format: email, x-eads-unique: true}
            doorCode: {type: string, pattern: '^[0-9]{4}$', writeOnly: true}
            role: {enum: [curator, botanist, volunteer], default: volunteer}
            joinedOn: {type: [string, 'null'], format: date}
            mentor:
              oneOf: [{$ref: '#/components/schemas/PersonCard'}, {type: 'null'}]
            trainees: {$ref: '#/components/schemas/Collection'}
            analyses: {$ref: '#/components/schemas/Collection', x-eads-inverse: analyst}
            secondOpinions: {$ref: '#/components/schemas/Collection', x-eads-inverse: reviewer}
            createdAt: {type: string, format: date-time, readOnly: true}
            updatedAt: {type: string, format: date-time, readOnly: true}
    TaxonCard:
      type: object
      required: [id, href]
      properties:
        id: {type: string}
        href: {type: string}
        latinName: {type: string}
    Taxon:
      $ref: '#/components/schemas/TaxonCard'
      properties:
        commonNames: &names
          type: array
          items: {type: string}
        parent:
          $ref: '#/components/schemas/TaxonCard'
          x-eads-on-delete: restrict
        children: {$ref: '#/components/schemas/Collection'}
        specialists: {$ref: '#/components/schemas/Collection'}
    TaxonData:
      type: object
      required: [latinName]
      x-eads-lint-ignore: [partial-update]
      additionalProperties: false
      properties:
        latinName: {type: string, minLength: 1}
        commonNames: *names
        parent: *optional-reference
        specialists:
          type: array
          items: {$ref: '#/components/schemas/Reference'}
    Findings:
      type: object
      properties:
        method: {type: string, default: microscopy}
        sampledAt: {type: string, format: date-time}
        grams: {type: [number, 'null'], format: float}
        basePairs: {type: integer, format: int64}
        site:
          type: object
          properties:
            habitat: {type: string}
            visitedAt: {type: string, format: date-time}
            gateCode: {type: string, writeOnly: true}
        readings: {description: Whatever the instrument reports.}

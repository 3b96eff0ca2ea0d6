# A conforming document. The examples in the rules' documentation replace parts of it.
openapi: 3.1.0
info: {title: Widgets, version: '1'}
servers:
  - url: https://api.example.com/v1
paths:
  /widgets:
    get:
      parameters:
        - $ref: '#/components/parameters/fields'
        - $ref: '#/components/parameters/sort'
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/offset'
      responses:
        '200': {$ref: '#/components/responses/WidgetPage'}
        '400': {$ref: '#/components/responses/Failure'}
    post:
      requestBody: {$ref: '#/components/requestBodies/NewWidget'}
      responses:
        '201': {$ref: '#/components/responses/WidgetCreated'}
  /widgets/{id}:
    parameters: [$ref: '#/components/parameters/id']
    get:
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        '404': {$ref: '#/components/responses/Failure'}
    patch:
      requestBody: {$ref: '#/components/requestBodies/WidgetPatch'}
      responses:
        '200': {$ref: '#/components/responses/Widget'}
        '404': {$ref: '#/components/responses/Failure'}
    delete:
      responses:
        '204': {description: Deleted.}
  /widgets/{id}/maker:
    parameters: [$ref: '#/components/parameters/id']
    get:
      responses:
        '200': {$ref: '#/components/responses/Maker'}
        '404': {$ref: '#/components/responses/Failure'}
  /widgets/{id}/labels:
    parameters: [$ref: '#/components/parameters/id']
    get:
      responses: &labels
        '200': {$ref: '#/components/responses/LabelPage'}
        '404': {$ref: '#/components/responses/Failure'}
    post: &change-labels
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/IdentifierList'}
      responses: *labels
    patch: *change-labels
    delete: *change-labels
  /makers:
    get:
      responses:
        '200':
          description: The makers.
          content:
            application/json:
              schema:
                properties:
                  data: {type: array, items: {$ref: '#/components/schemas/MakerSummary'}}
  /makers/{id}:
    parameters: [$ref: '#/components/parameters/id']
    get:
      responses:
        '200': {$ref: '#/components/responses/Maker'}
        '404': {$ref: '#/components/responses/Failure'}
  /makers/{id}/widgets:
    parameters: [$ref: '#/components/parameters/id']
    get:
      responses:
        '200': {$ref: '#/components/responses/WidgetPage'}
  /labels:
    get:
      responses:
        '200': {$ref: '#/components/responses/LabelPage'}
  /labels/{id}:
    parameters: [$ref: '#/components/parameters/id']
    get:
      responses:
        '200':
          description: One label.
          content:
            application/json:
              schema:
                properties:
                  data: {$ref: '#/components/schemas/LabelSummary'}
        4XX: {$ref: '#/components/responses/Failure'}
components:
  parameters:
    id: {name: id, in: path, required: true, schema: {type: string}}
    fields: {name: fields, in: query, schema: {type: string}}
    sort: {name: sort, in: query, schema: {type: string}}
    limit: {name: limit, in: query, schema: {type: integer, default: 20, maximum: 100}}
    offset: {name: offset, in: query, schema: {type: integer, minimum: 0}}
  requestBodies:
    NewWidget:
      content:
        application/json:
          schema: {$ref: '#/components/schemas/WidgetRequest'}
    WidgetPatch:
      content:
        application/json:
          schema:
            properties:
              data: {$ref: '#/components/schemas/WidgetPatch'}
    Identifier:
      content:
        application/json:
          schema:
            properties:
              data:
                oneOf: [{$ref: '#/components/schemas/Identifier'}, {type: 'null'}]
  responses:
    Widget:
      description: One widget.
      content: &widget
        application/json:
          schema: {$ref: '#/components/schemas/WidgetDocument'}
    WidgetCreated:
      description: The new widget.
      headers:
        Location: {schema: {type: string}}
      content: *widget
    WidgetPage:
      description: A page of widgets.
      headers:
        link: {schema: {type: string}}
      content:
        application/json; charset=utf-8:
          schema: {$ref: '#/components/schemas/WidgetList'}
    Maker:
      description: One maker.
      content:
        application/json:
          schema:
            properties:
              data: {$ref: '#/components/schemas/Maker'}
    LabelPage:
      description: Labels.
      content:
        application/json:
          schema:
            properties:
              data: {type: array, items: {$ref: '#/components/schemas/LabelSummary'}}
    Failure:
      description: A failure.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/ErrorDocument'}
  schemas:
    WidgetDocument:
      properties:
        meta: {$ref: '#/components/schemas/Meta'}
        data: {$ref: '#/components/schemas/Widget'}
    WidgetList:
      properties:
        meta: {$ref: '#/components/schemas/Meta'}
        data: {type: array, items: {$ref: '#/components/schemas/WidgetSummary'}}
    WidgetRequest:
      properties:
        data: {$ref: '#/components/schemas/NewWidget'}
    WidgetSummary:
      $ref: '#/components/schemas/Resource'
      properties:
        name: {type: string}
    WidgetDetails:
      properties:
        maker:
          anyOf: [{$ref: '#/components/schemas/MakerSummary'}, {type: 'null'}]
        labels: {$ref: '#/components/schemas/ToMany'}
    Widget:
      allOf:
        - $ref: '#/components/schemas/WidgetSummary'
        - $ref: '#/components/schemas/WidgetDetails'
        - $ref: '#/components/schemas/Timestamps'
    NewWidget:
      required: [name]
      properties:
        name: {type: string}
    WidgetPatch:
      properties:
        name: {type: string}
    MakerSummary:
      $ref: '#/components/schemas/Resource'
      properties:
        company: {type: string}
    MakerDetails:
      properties:
        widgets: {$ref: '#/components/schemas/ToMany'}
    Maker:
      allOf:
        - $ref: '#/components/schemas/MakerSummary'
        - $ref: '#/components/schemas/MakerDetails'
    LabelSummary:
      $ref: '#/components/schemas/Resource'
      properties:
        text: {type: [string, null]}
    Resource:
      required: [id, href]
      properties:
        id: {type: string}
        href: {type: string}
    Timestamps:
      properties:
        createdAt: {type: string, format: date-time}
    Identifier:
      required: [id]
      properties:
        id: {type: string}
    IdentifierList:
      properties:
        data: {type: array, items: {$ref: '#/components/schemas/Identifier'}}
    ToMany:
      required: [href, totalCount]
      properties:
        href: {type: string}
        totalCount: {type: integer}
    Meta:
      required: [resourceType, responseTime]
      properties:
        resourceType: {type: string}
        responseTime: {type: integer}
    ErrorDocument:
      required: [error]
      properties:
        error: {$ref: '#/components/schemas/Error'}
    Error:
      required: [developerMessage, errorCode]
      properties:
        developerMessage: {type: string}
        errorCode: {type: string}

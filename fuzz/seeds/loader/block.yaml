# Anchors, merges, block scalars, and faults that `--fix` repairs.
openapi: 3.0.3
info: {title: Café, version: 1.10}
paths:
  /v1/a:
    get:
      parameters:
      - name: limit   # page size
        in: query
        schema: &number
          type: integer
      - {name: sort, in: query, explode: true, schema: {type: array}}
      responses:
        200: &ok
          description: |+
            Text.

    post:
      responses:
        201:
          <<: *ok
          headers: {}
  /v1/a/{id}:
    get:
      parameters: [{name: id, in: path, schema: *number}]
      responses:
        ? 200
        : description: >-
            Folded.

openapi: 3.1.0
info:
  title: Petrishop API
  version: '1'
  description: |
    Keep orders in step with an ERP, start runs, and read the schedule back.

    - Send `Authorization: Bearer TOKEN`. A viewer reads, an operator also reports progress, a planner also writes the
      rest, and an admin also manages webhooks.
    - A token may be limited to some plants. For it, the others do not exist.
    - Lists are `{"next", "previous", "results"}`. Follow `next` until it is null.
    - Instants are ISO 8601. One without an offset is read in the plant's time zone.
    - Errors are RFC 9457 problem documents. An unknown field or query parameter is an error.
    - Send an `Idempotency-Key` with a POST to make it safe to repeat, and `If-Match` with an edit to avoid overwriting
      someone else's.
paths:
  /api/v1/plants/:
    get:
      operationId: plants_index
      summary: List plants
      description: Needs the viewer role.
      tags:
      - Plants
      security:
      - token: []
      parameters:
      - in: query
        name: updated_since
        description: Only what was added or changed at or after this instant.
        schema:
          type: string
          format: date-time
      - in: query
        name: code
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: search
        description: In code or name.
        schema:
          type: string
          maxLength: 200
      - in: query
        name: ordering
        description: One or more of `code`, `name`, `created_at`, `updated_at`, joined
          by commas. A leading - reverses one.
        schema:
          type: string
          default: code
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Plant'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: plants_create
      summary: Add one plant
      description: |-
        Empty, or loaded from a problem file.

        Needs the planner role.
      tags:
      - Plants
      security:
      - token: []
      parameters:
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewPlantInput'
      responses:
        '201':
          description: Created
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Plant'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/:
    get:
      operationId: plants_read
      summary: Read one plant
      description: Needs the viewer role.
      tags:
      - Plants
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Plant'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    patch:
      operationId: plants_change
      summary: Change one plant
      description: |-
        A field that is left out keeps its value. A list that is given replaces the stored one.

        Needs the planner role.
      tags:
      - Plants
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PlantChange'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Plant'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    put:
      operationId: plants_replace
      summary: Replace one plant
      description: |-
        A field that is left out goes back to its default.

        Needs the planner role.
      tags:
      - Plants
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PlantInput'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Plant'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: plants_destroy
      summary: Delete one plant
      description: |-
        With all that it owns, its runs included.

        Needs the admin role.
      tags:
      - Plants
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/copy/:
    post:
      operationId: plants_copy
      summary: Copy a plant for a what-if
      description: |-
        The copy has the master data, orders, pins and progress, but no runs.

        Needs the planner role.
      tags:
      - Plants
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PlantCopyInput'
      responses:
        '201':
          description: Created
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Plant'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/changes/:
    get:
      operationId: changes_index
      summary: List changes
      description: Needs the viewer role.
      tags:
      - Plants
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: kind
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: record
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: action
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            enum:
            - created
            - updated
            - deleted
            type: string
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
      - in: query
        name: ordering
        description: One or more of `id`, `at`, joined by commas. A leading - reverses
          one.
        schema:
          type: string
          default: id
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Change'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/orders/:
    get:
      operationId: orders_index
      summary: List orders
      description: Needs the viewer role.
      tags:
      - Orders
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: updated_since
        description: Only what was added or changed at or after this instant.
        schema:
          type: string
          format: date-time
      - in: query
        name: reference
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: job_type
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: status
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            enum:
            - open
            - on_hold
            - done
            - cancelled
            type: string
      - in: query
        name: due_after
        description: A date alone includes that day.
        schema:
          type: string
          format: date-time
      - in: query
        name: due_before
        description: A date alone includes that day.
        schema:
          type: string
          format: date-time
      - in: query
        name: customer
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: sales_order
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: erp_id
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: to_stock
        schema:
          type: boolean
      - in: query
        name: is_proposed
        schema:
          type: boolean
      - in: query
        name: search
        description: In reference, job type, customer, sales order or notes, or in
          a delivery that it takes from.
        schema:
          type: string
          maxLength: 200
      - in: query
        name: ordering
        description: One or more of `reference`, `quantity`, `release`, `due`, `weight`,
          `status`, `created_at`, `updated_at`, joined by commas. A leading - reverses
          one.
        schema:
          type: string
          default: reference
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Order'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: orders_create
      summary: Add one order
      description: Needs the planner role.
      tags:
      - Orders
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OrderInput'
      responses:
        '201':
          description: Created
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Order'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/orders/bulk/:
    post:
      operationId: orders_bulk
      summary: Add or change many orders
      description: |-
        Rows are matched to records by reference or code, and all are stored or none.

        A field that is left out keeps its value, and a row that changes nothing writes nothing.

        Needs the planner role.
      tags:
      - Orders
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: dry_run
        description: Check and count, but store nothing.
        schema:
          type: boolean
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: array
              items:
                $ref: '#/components/schemas/OrderUpsert'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BulkOutcome'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/orders/{reference}/:
    get:
      operationId: orders_read
      summary: Read one order
      description: Needs the viewer role.
      tags:
      - Orders
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: reference
        description: The order's reference. Slashes in it may be sent as they are,
          or as %2F.
        schema:
          type: string
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Order'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    patch:
      operationId: orders_change
      summary: Change one order
      description: |-
        A field that is left out keeps its value. A list that is given replaces the stored one.

        Needs the planner role.
      tags:
      - Orders
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: reference
        description: The order's reference. Slashes in it may be sent as they are,
          or as %2F.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OrderChange'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Order'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    put:
      operationId: orders_replace
      summary: Replace one order
      description: |-
        A field that is left out goes back to its default.

        Needs the planner role.
      tags:
      - Orders
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: reference
        description: The order's reference. Slashes in it may be sent as they are,
          or as %2F.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OrderInput'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Order'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: orders_destroy
      summary: Delete one order
      description: Needs the planner role.
      tags:
      - Orders
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: reference
        description: The order's reference. Slashes in it may be sent as they are,
          or as %2F.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/machines/:
    get:
      operationId: machines_index
      summary: List machines
      description: Needs the viewer role.
      tags:
      - Machines
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: updated_since
        description: Only what was added or changed at or after this instant.
        schema:
          type: string
          format: date-time
      - in: query
        name: code
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: search
        description: In code or name.
        schema:
          type: string
          maxLength: 200
      - in: query
        name: calendar
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: blocking
        schema:
          type: boolean
      - in: query
        name: ordering
        description: One or more of `code`, `name`, `created_at`, `updated_at`, joined
          by commas. A leading - reverses one.
        schema:
          type: string
          default: code
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Machine'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: machines_create
      summary: Add one machine
      description: Needs the planner role.
      tags:
      - Machines
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MachineInput'
      responses:
        '201':
          description: Created
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Machine'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/machines/bulk/:
    post:
      operationId: machines_bulk
      summary: Add or change many machines
      description: |-
        Rows are matched to records by reference or code, and all are stored or none.

        A field that is left out keeps its value, and a row that changes nothing writes nothing.

        Needs the planner role.
      tags:
      - Machines
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: dry_run
        description: Check and count, but store nothing.
        schema:
          type: boolean
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: array
              items:
                $ref: '#/components/schemas/MachineUpsert'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BulkOutcome'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/machines/{machine}/:
    get:
      operationId: machines_read
      summary: Read one machine
      description: Needs the viewer role.
      tags:
      - Machines
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: machine
        description: The machine's code.
        schema:
          type: string
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Machine'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    patch:
      operationId: machines_change
      summary: Change one machine
      description: |-
        A field that is left out keeps its value. A list that is given replaces the stored one.

        Needs the planner role.
      tags:
      - Machines
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: machine
        description: The machine's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MachineChange'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Machine'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    put:
      operationId: machines_replace
      summary: Replace one machine
      description: |-
        A field that is left out goes back to its default.

        Needs the planner role.
      tags:
      - Machines
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: machine
        description: The machine's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MachineInput'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Machine'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: machines_destroy
      summary: Delete one machine
      description: Needs the planner role.
      tags:
      - Machines
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: machine
        description: The machine's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/calendars/:
    get:
      operationId: calendars_index
      summary: List calendars
      description: Needs the viewer role.
      tags:
      - Calendars
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: updated_since
        description: Only what was added or changed at or after this instant.
        schema:
          type: string
          format: date-time
      - in: query
        name: code
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: search
        description: In code or name.
        schema:
          type: string
          maxLength: 200
      - in: query
        name: ordering
        description: One or more of `code`, `name`, `created_at`, `updated_at`, joined
          by commas. A leading - reverses one.
        schema:
          type: string
          default: code
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Calendar'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: calendars_create
      summary: Add one calendar
      description: Needs the planner role.
      tags:
      - Calendars
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CalendarInput'
      responses:
        '201':
          description: Created
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Calendar'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/calendars/bulk/:
    post:
      operationId: calendars_bulk
      summary: Add or change many calendars
      description: |-
        Rows are matched to records by reference or code, and all are stored or none.

        A field that is left out keeps its value, and a row that changes nothing writes nothing.

        Needs the planner role.
      tags:
      - Calendars
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: dry_run
        description: Check and count, but store nothing.
        schema:
          type: boolean
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: array
              items:
                $ref: '#/components/schemas/CalendarUpsert'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BulkOutcome'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/calendars/{calendar}/:
    get:
      operationId: calendars_read
      summary: Read one calendar
      description: Needs the viewer role.
      tags:
      - Calendars
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: calendar
        description: The calendar's code.
        schema:
          type: string
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Calendar'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    patch:
      operationId: calendars_change
      summary: Change one calendar
      description: |-
        A field that is left out keeps its value. A list that is given replaces the stored one.

        Needs the planner role.
      tags:
      - Calendars
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: calendar
        description: The calendar's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CalendarChange'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Calendar'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    put:
      operationId: calendars_replace
      summary: Replace one calendar
      description: |-
        A field that is left out goes back to its default.

        Needs the planner role.
      tags:
      - Calendars
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: calendar
        description: The calendar's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CalendarInput'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Calendar'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: calendars_destroy
      summary: Delete one calendar
      description: Needs the planner role.
      tags:
      - Calendars
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: calendar
        description: The calendar's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/job-types/:
    get:
      operationId: job_types_index
      summary: List job types
      description: Needs the viewer role.
      tags:
      - Job types
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: updated_since
        description: Only what was added or changed at or after this instant.
        schema:
          type: string
          format: date-time
      - in: query
        name: code
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: search
        description: In code or name.
        schema:
          type: string
          maxLength: 200
      - in: query
        name: family
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: ordering
        description: One or more of `code`, `name`, `created_at`, `updated_at`, joined
          by commas. A leading - reverses one.
        schema:
          type: string
          default: code
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/JobType'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: job_types_create
      summary: Add one job type
      description: Needs the planner role.
      tags:
      - Job types
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/JobTypeInput'
      responses:
        '201':
          description: Created
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobType'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/job-types/bulk/:
    post:
      operationId: job_types_bulk
      summary: Add or change many job types
      description: |-
        Rows are matched to records by reference or code, and all are stored or none.

        A field that is left out keeps its value, and a row that changes nothing writes nothing.

        Needs the planner role.
      tags:
      - Job types
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: dry_run
        description: Check and count, but store nothing.
        schema:
          type: boolean
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: array
              items:
                $ref: '#/components/schemas/JobTypeUpsert'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BulkOutcome'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/job-types/{job_type}/:
    get:
      operationId: job_types_read
      summary: Read one job type
      description: Needs the viewer role.
      tags:
      - Job types
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: job_type
        description: The job type's code.
        schema:
          type: string
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobType'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    patch:
      operationId: job_types_change
      summary: Change one job type
      description: |-
        A field that is left out keeps its value. A list that is given replaces the stored one.

        Needs the planner role.
      tags:
      - Job types
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: job_type
        description: The job type's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/JobTypeChange'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobType'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    put:
      operationId: job_types_replace
      summary: Replace one job type
      description: |-
        A field that is left out goes back to its default.

        Needs the planner role.
      tags:
      - Job types
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: job_type
        description: The job type's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/JobTypeInput'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobType'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: job_types_destroy
      summary: Delete one job type
      description: Needs the planner role.
      tags:
      - Job types
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: job_type
        description: The job type's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/families/:
    get:
      operationId: families_index
      summary: List families
      description: Needs the viewer role.
      tags:
      - Families
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: updated_since
        description: Only what was added or changed at or after this instant.
        schema:
          type: string
          format: date-time
      - in: query
        name: name
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: search
        description: In the name.
        schema:
          type: string
          maxLength: 200
      - in: query
        name: ordering
        description: One or more of `name`, `created_at`, `updated_at`, joined by
          commas. A leading - reverses one.
        schema:
          type: string
          default: name
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Family'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: families_create
      summary: Add one family
      description: Needs the planner role.
      tags:
      - Families
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FamilyInput'
      responses:
        '201':
          description: Created
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Family'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/families/bulk/:
    post:
      operationId: families_bulk
      summary: Add or change many families
      description: |-
        Rows are matched to records by reference or code, and all are stored or none.

        A field that is left out keeps its value, and a row that changes nothing writes nothing.

        Needs the planner role.
      tags:
      - Families
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: dry_run
        description: Check and count, but store nothing.
        schema:
          type: boolean
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: array
              items:
                $ref: '#/components/schemas/FamilyUpsert'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BulkOutcome'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/families/{family}/:
    get:
      operationId: families_read
      summary: Read one family
      description: Needs the viewer role.
      tags:
      - Families
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: family
        description: The family's name.
        schema:
          type: string
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Family'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    patch:
      operationId: families_change
      summary: Change one family
      description: |-
        A field that is left out keeps its value. A list that is given replaces the stored one.

        Needs the planner role.
      tags:
      - Families
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: family
        description: The family's name.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FamilyChange'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Family'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    put:
      operationId: families_replace
      summary: Replace one family
      description: |-
        A field that is left out goes back to its default.

        Needs the planner role.
      tags:
      - Families
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: family
        description: The family's name.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FamilyInput'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Family'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: families_destroy
      summary: Delete one family
      description: Needs the planner role.
      tags:
      - Families
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: family
        description: The family's name.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/items/:
    get:
      operationId: items_index
      summary: List items
      description: Needs the viewer role.
      tags:
      - Stock
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: updated_since
        description: Only what was added or changed at or after this instant.
        schema:
          type: string
          format: date-time
      - in: query
        name: code
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: search
        description: In code or name.
        schema:
          type: string
          maxLength: 200
      - in: query
        name: ordering
        description: One or more of `code`, `name`, `stock`, `created_at`, `updated_at`,
          joined by commas. A leading - reverses one.
        schema:
          type: string
          default: code
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Item'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: items_create
      summary: Add one item
      description: Needs the planner role.
      tags:
      - Stock
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ItemInput'
      responses:
        '201':
          description: Created
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Item'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/items/bulk/:
    post:
      operationId: items_bulk
      summary: Add or change many items
      description: |-
        Rows are matched to records by reference or code, and all are stored or none.

        A field that is left out keeps its value, and a row that changes nothing writes nothing.

        Needs the planner role.
      tags:
      - Stock
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: dry_run
        description: Check and count, but store nothing.
        schema:
          type: boolean
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: array
              items:
                $ref: '#/components/schemas/ItemUpsert'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BulkOutcome'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/items/{item}/:
    get:
      operationId: items_read
      summary: Read one item
      description: Needs the viewer role.
      tags:
      - Stock
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: item
        description: The item's code.
        schema:
          type: string
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Item'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    patch:
      operationId: items_change
      summary: Change one item
      description: |-
        A field that is left out keeps its value. A list that is given replaces the stored one.

        Needs the planner role.
      tags:
      - Stock
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: item
        description: The item's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ItemChange'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Item'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    put:
      operationId: items_replace
      summary: Replace one item
      description: |-
        A field that is left out goes back to its default.

        Needs the planner role.
      tags:
      - Stock
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: item
        description: The item's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ItemInput'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Item'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: items_destroy
      summary: Delete one item
      description: Needs the planner role.
      tags:
      - Stock
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: item
        description: The item's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/deliveries/:
    get:
      operationId: item_deliveries_index
      summary: List deliveries
      description: Needs the viewer role.
      tags:
      - Stock
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: updated_since
        description: Only what was added or changed at or after this instant.
        schema:
          type: string
          format: date-time
      - in: query
        name: reference
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: item
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: received
        schema:
          type: boolean
      - in: query
        name: search
        description: In reference or item.
        schema:
          type: string
          maxLength: 200
      - in: query
        name: ordering
        description: One or more of `reference`, `quantity`, `at`, `created_at`, `updated_at`,
          joined by commas. A leading - reverses one.
        schema:
          type: string
          default: reference
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/ItemDelivery'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: item_deliveries_create
      summary: Add one delivery
      description: Needs the planner role.
      tags:
      - Stock
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DeliveryInput'
      responses:
        '201':
          description: Created
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ItemDelivery'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/deliveries/bulk/:
    post:
      operationId: item_deliveries_bulk
      summary: Add or change many deliveries
      description: |-
        Rows are matched to records by reference or code, and all are stored or none.

        A field that is left out keeps its value, and a row that changes nothing writes nothing.

        Needs the planner role.
      tags:
      - Stock
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: dry_run
        description: Check and count, but store nothing.
        schema:
          type: boolean
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: array
              items:
                $ref: '#/components/schemas/DeliveryUpsert'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BulkOutcome'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/deliveries/{delivery}/:
    get:
      operationId: item_deliveries_read
      summary: Read one delivery
      description: Needs the viewer role.
      tags:
      - Stock
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: delivery
        description: The delivery's reference.
        schema:
          type: string
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ItemDelivery'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    patch:
      operationId: item_deliveries_change
      summary: Change one delivery
      description: |-
        A field that is left out keeps its value. A list that is given replaces the stored one.

        Needs the planner role.
      tags:
      - Stock
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: delivery
        description: The delivery's reference.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DeliveryChange'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ItemDelivery'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    put:
      operationId: item_deliveries_replace
      summary: Replace one delivery
      description: |-
        A field that is left out goes back to its default.

        Needs the planner role.
      tags:
      - Stock
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: delivery
        description: The delivery's reference.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DeliveryInput'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ItemDelivery'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: item_deliveries_destroy
      summary: Delete one delivery
      description: Needs the planner role.
      tags:
      - Stock
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: delivery
        description: The delivery's reference.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/people/:
    get:
      operationId: people_index
      summary: List people
      description: Needs the viewer role.
      tags:
      - People
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: updated_since
        description: Only what was added or changed at or after this instant.
        schema:
          type: string
          format: date-time
      - in: query
        name: code
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: search
        description: In code or name.
        schema:
          type: string
          maxLength: 200
      - in: query
        name: calendar
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: skill
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: ordering
        description: One or more of `code`, `name`, `created_at`, `updated_at`, joined
          by commas. A leading - reverses one.
        schema:
          type: string
          default: code
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Person'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: people_create
      summary: Add one person
      description: Needs the planner role.
      tags:
      - People
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PersonInput'
      responses:
        '201':
          description: Created
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Person'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/people/bulk/:
    post:
      operationId: people_bulk
      summary: Add or change many people
      description: |-
        Rows are matched to records by reference or code, and all are stored or none.

        A field that is left out keeps its value, and a row that changes nothing writes nothing.

        Needs the planner role.
      tags:
      - People
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: dry_run
        description: Check and count, but store nothing.
        schema:
          type: boolean
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: array
              items:
                $ref: '#/components/schemas/PersonUpsert'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BulkOutcome'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/people/{person}/:
    get:
      operationId: people_read
      summary: Read one person
      description: Needs the viewer role.
      tags:
      - People
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: person
        description: The person's code.
        schema:
          type: string
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Person'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    patch:
      operationId: people_change
      summary: Change one person
      description: |-
        A field that is left out keeps its value. A list that is given replaces the stored one.

        Needs the planner role.
      tags:
      - People
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: person
        description: The person's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PersonChange'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Person'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    put:
      operationId: people_replace
      summary: Replace one person
      description: |-
        A field that is left out goes back to its default.

        Needs the planner role.
      tags:
      - People
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: person
        description: The person's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PersonInput'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Person'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: people_destroy
      summary: Delete one person
      description: Needs the planner role.
      tags:
      - People
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: person
        description: The person's code.
        schema:
          type: string
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/move-over/:
    post:
      operationId: orders_move_over
      summary: Move an order over to its job type's route
      description: |-
        Its reports, pins and materials go to the steps that theirs become. The answer is the order.

        Needs the planner role.
      tags:
      - Orders
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MoveOverInput'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Order'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/rework/:
    post:
      operationId: orders_rework
      summary: Enter rework
      description: |-
        The lot gets a route of its own, with the repeated steps. The answer is its order.

        Needs the planner role.
      tags:
      - Orders
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReworkInput'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Order'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/downtime/:
    get:
      operationId: stops_index
      summary: List stops
      description: Needs the viewer role.
      tags:
      - Downtime
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: machine
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: calendar
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: ends_after
        schema:
          type: string
          format: date-time
      - in: query
        name: ordering
        description: One or more of `id`, `start`, `end`, joined by commas. A leading
          - reverses one.
        schema:
          type: string
          default: start
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Stop'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: stops_create
      summary: Enter a breakdown or maintenance
      description: |-
        It is added to the `downtime` of its machine or calendar, unless the same stop is there already.

        Needs the planner role.
      tags:
      - Downtime
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StopInput'
      responses:
        '201':
          description: Created
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Stop'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/downtime/{id}/:
    get:
      operationId: stops_read
      summary: Read one stop
      description: Needs the viewer role.
      tags:
      - Downtime
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Stop'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: stops_destroy
      summary: Delete one stop
      description: Needs the planner role.
      tags:
      - Downtime
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/downtime/{id}/end/:
    post:
      operationId: stops_end
      summary: Say when a stop ends
      description: Needs the planner role.
      tags:
      - Downtime
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: false
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StopEndInput'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Stop'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/overtime/:
    get:
      operationId: overtime_periods_index
      summary: List overtime periods
      description: Needs the viewer role.
      tags:
      - Overtime
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: machine
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: calendar
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: person
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: day
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            format: date
      - in: query
        name: ordering
        description: One or more of `id`, `day`, joined by commas. A leading - reverses
          one.
        schema:
          type: string
          default: day
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/OvertimePeriod'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: overtime_periods_create
      summary: Enter overtime or a changed shift
      description: |-
        It is added to the `overtime` of its owner, unless the same hours are there already.

        Needs the planner role.
      tags:
      - Overtime
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OvertimePeriodInput'
      responses:
        '201':
          description: Created
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OvertimePeriod'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/overtime/{id}/:
    get:
      operationId: overtime_periods_read
      summary: Read one overtime period
      description: Needs the viewer role.
      tags:
      - Overtime
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OvertimePeriod'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: overtime_periods_destroy
      summary: Delete one overtime period
      description: Needs the planner role.
      tags:
      - Overtime
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/imports/:
    post:
      operationId: imports_create
      summary: Import a spreadsheet
      description: |-
        It answers when the import is done. All rows are stored or none, and each fault has its `row` in the file.

        Needs the planner role.
      tags:
      - Files
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: dry_run
        description: Check and count, but store nothing.
        schema:
          type: boolean
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/UploadInput'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ImportSummary'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/exports/{kind}/:
    get:
      operationId: exports_master_data
      summary: Export a list, or the whole plant
      description: |-
        The file imports again unchanged. A whole plant comes only as XLSX.

        Needs the viewer role.
      tags:
      - Files
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: kind
        description: What to export.
        schema:
          type: string
          enum:
          - calendars
          - machines
          - people
          - items
          - routings
          - bills
          - deliveries
          - orders
          - plant
        required: true
      - in: query
        name: format
        description: CSV has only the first sheet.
        schema:
          type: string
          maxLength: 200
          enum:
          - xlsx
          - csv
      - in: query
        name: indented
        description: 'For bills: by level, in place of a row for each parent and child.'
        schema:
          type: boolean
      responses:
        '200':
          description: OK
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/export/:
    get:
      operationId: exports_schedule
      summary: Export a run's schedule for people to read
      description: Needs the viewer role.
      tags:
      - Files
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: query
        name: format
        description: CSV has only the first sheet.
        schema:
          type: string
          maxLength: 200
          enum:
          - xlsx
          - csv
      responses:
        '200':
          description: OK
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/:
    get:
      operationId: runs_index
      summary: List runs
      description: Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: state
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            enum:
            - queued
            - running
            - succeeded
            - failed
            - cancelled
            type: string
      - in: query
        name: solver
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: author
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: created_after
        schema:
          type: string
          format: date-time
      - in: query
        name: created_before
        schema:
          type: string
          format: date-time
      - in: query
        name: updated_since
        description: Only runs that were queued, began or finished at or after this
          instant.
        schema:
          type: string
          format: date-time
      - in: query
        name: search
        description: In name or notes.
        schema:
          type: string
          maxLength: 200
      - in: query
        name: ordering
        description: One or more of `id`, `name`, `created_at`, `finished_at`, `objective_value`,
          `late_orders`, joined by commas. A leading - reverses one.
        schema:
          type: string
          default: -id
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Run'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: runs_create
      summary: Start a run
      description: |-
        Stores the plant's problem as it now is and queues it. Read the run until its `state` is final.

        Once a schedule is published this is a replan, which leaves out finished work, keeps running and pinned work,
        and disturbs the rest only for a gain that is worth it.

        Needs the planner role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: false
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RunRequestInput'
      responses:
        '202':
          description: Accepted
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Run'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/compare/:
    get:
      operationId: insights_compare
      summary: Compare runs
      description: |-
        They may also be runs of the plant's what-if copies, or of its original.

        Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: runs
        description: 2 to 4 ids, joined by commas. The first is the baseline.
        schema:
          type: array
          items:
            type: integer
            minimum: 1
            exclusiveMaximum: 1000000000000000000
        required: true
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Comparison'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/:
    get:
      operationId: runs_read
      summary: Read one run
      description: Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Run'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    patch:
      operationId: runs_change
      summary: Name a run
      description: Needs the planner role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RunLabelChange'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Run'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: runs_destroy
      summary: Delete a run that was never published
      description: |-
        The drafts that were made by moving work in it go too.

        Needs the planner role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/cancel/:
    post:
      operationId: runs_cancel
      summary: Stop a run
      description: |-
        A running one stops within seconds and keeps its best schedule. A finished one stays as it is.

        Needs the planner role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Run'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/publish/:
    post:
      operationId: runs_publish
      summary: Make a run the plant's schedule
      description: |-
        The parts that it proposes become orders. It is a 409 if that would drop moves that it has never heard of.

        Needs the planner role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: false
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PublishingInput'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PublishedRun'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/again/:
    post:
      operationId: runs_solve_again
      summary: Solve a run's stored problem again
      description: |-
        A setting that is left out is the earlier run's.

        Needs the planner role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: false
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AgainRequestInput'
      responses:
        '202':
          description: Accepted
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Run'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/moves/:
    post:
      operationId: runs_move
      summary: Move an operation
      description: |-
        Queues a new run, in which the operation is held there and the rest of this run's schedule makes way.

        A move that cannot hold is a 409 with the reason.

        Needs the planner role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MoveInput'
      responses:
        '202':
          description: Accepted
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Run'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/changes/:
    get:
      operationId: insights_changes
      summary: Read what a replan or a move changed
      description: Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RunChanges'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/problem/:
    get:
      operationId: runs_problem
      summary: Read a run's problem file
      description: Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Problem'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/result/:
    get:
      operationId: runs_result
      summary: Read a run's result file
      description: Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Result'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/operations/:
    get:
      operationId: run_operations_index
      summary: List operations
      description: Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: query
        name: order
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: job_type
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: machine
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: ends_after
        schema:
          type: string
          format: date-time
      - in: query
        name: starts_before
        description: With its changeover.
        schema:
          type: string
          format: date-time
      - in: query
        name: ordering
        description: One or more of `start`, `end`, `lot`, `sequence`, `step_number`,
          `order`, `machine`, joined by commas. A leading - reverses one.
        schema:
          type: string
          default: sequence
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Operation'
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/operations/csv/:
    get:
      operationId: run_operations_as_csv
      summary: Read all operations as CSV
      description: |-
        The same as `?format=csv` on the list. A generated client reads only one media type from an operation.

        Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: query
        name: order
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: job_type
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: machine
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: ends_after
        schema:
          type: string
          format: date-time
      - in: query
        name: starts_before
        description: With its changeover.
        schema:
          type: string
          format: date-time
      - in: query
        name: ordering
        description: One or more of `start`, `end`, `lot`, `sequence`, `step_number`,
          `order`, `machine`, joined by commas. A leading - reverses one.
        schema:
          type: string
          default: sequence
      - in: query
        name: format
        description: It may be left out.
        schema:
          type: string
          enum:
          - csv
      responses:
        '200':
          description: OK
          content:
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/orders/:
    get:
      operationId: run_orders_index
      summary: List planned orders
      description: Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: query
        name: reference
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: job_type
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: late
        schema:
          type: boolean
      - in: query
        name: at_risk
        description: On time, with a chance below 0.8.
        schema:
          type: boolean
      - in: query
        name: release_before
        schema:
          type: string
          format: date-time
      - in: query
        name: ordering
        description: One or more of `due`, `late_seconds`, `on_time_chance`, `likely_finish`,
          `release_at`, `reference`, `planned_start`, `planned_finish`, joined by
          commas. A leading - reverses one.
        schema:
          type: string
          default: reference
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/PlannedOrder'
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/orders/csv/:
    get:
      operationId: run_orders_as_csv
      summary: Read all planned orders as CSV
      description: |-
        The same as `?format=csv` on the list. A generated client reads only one media type from an operation.

        Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: query
        name: reference
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: job_type
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: late
        schema:
          type: boolean
      - in: query
        name: at_risk
        description: On time, with a chance below 0.8.
        schema:
          type: boolean
      - in: query
        name: release_before
        schema:
          type: string
          format: date-time
      - in: query
        name: ordering
        description: One or more of `due`, `late_seconds`, `on_time_chance`, `likely_finish`,
          `release_at`, `reference`, `planned_start`, `planned_finish`, joined by
          commas. A leading - reverses one.
        schema:
          type: string
          default: reference
      - in: query
        name: format
        description: It may be left out.
        schema:
          type: string
          enum:
          - csv
      responses:
        '200':
          description: OK
          content:
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/machines/:
    get:
      operationId: run_machines_index
      summary: List machine loads
      description: Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: query
        name: code
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: ordering
        description: One or more of `work_seconds`, `code`, joined by commas. A leading
          - reverses one.
        schema:
          type: string
          default: code
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/MachineLoad'
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/machines/csv/:
    get:
      operationId: run_machines_as_csv
      summary: Read all machine loads as CSV
      description: |-
        The same as `?format=csv` on the list. A generated client reads only one media type from an operation.

        Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: query
        name: code
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: ordering
        description: One or more of `work_seconds`, `code`, joined by commas. A leading
          - reverses one.
        schema:
          type: string
          default: code
      - in: query
        name: format
        description: It may be left out.
        schema:
          type: string
          enum:
          - csv
      responses:
        '200':
          description: OK
          content:
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/delays/:
    get:
      operationId: insights_delays
      summary: Read what an order waits for
      description: Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: query
        name: order
        description: The order's reference.
        schema:
          type: string
          maxLength: 200
        required: true
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OrderDelays'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/quotes/:
    post:
      operationId: quotes_create
      summary: Ask when an order could be finished
      description: |-
        No order is stored. Read the quote until its `state` is final.

        Needs the planner role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/QuoteRequestInput'
      responses:
        '202':
          description: Accepted
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Quote'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/quotes/{id}/:
    get:
      operationId: quotes_read
      summary: Read one quote
      description: Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Quote'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/quotes/{id}/order/:
    post:
      operationId: quotes_accept
      summary: Turn a quote into an order
      description: |-
        The order is due when asked, or else at the option's likely finish. Replans defend the date that is promised.

        It is a 409 once another schedule has been published or another quote accepted, or after a day.

        Needs the planner role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: false
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AcceptanceInput'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AcceptedQuote'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/proposals/:
    get:
      operationId: run_proposals_index
      summary: List proposals
      description: Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: query
        name: kind
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            enum:
            - make
            - buy
            type: string
      - in: query
        name: item
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: ordering
        description: One or more of `order_by`, `needed_at`, `item`, joined by commas.
          A leading - reverses one.
        schema:
          type: string
          default: order_by
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Proposal'
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/proposals/csv/:
    get:
      operationId: run_proposals_as_csv
      summary: Read all proposals as CSV
      description: |-
        The same as `?format=csv` on the list. A generated client reads only one media type from an operation.

        Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: query
        name: kind
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            enum:
            - make
            - buy
            type: string
      - in: query
        name: item
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: ordering
        description: One or more of `order_by`, `needed_at`, `item`, joined by commas.
          A leading - reverses one.
        schema:
          type: string
          default: order_by
      - in: query
        name: format
        description: It may be left out.
        schema:
          type: string
          enum:
          - csv
      responses:
        '200':
          description: OK
          content:
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/runs/{id}/pegging/:
    get:
      operationId: insights_pegging
      summary: Read what feeds an order
      description: |-
        Each item goes first in, first out to the steps that take it.

        Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: query
        name: order
        description: The order's reference.
        schema:
          type: string
          maxLength: 200
        required: true
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Pegging'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/advice/:
    post:
      operationId: advising_create
      summary: Ask what would help
      description: |-
        Tries overtime, one more unit, a second skill and earlier deliveries. Read it until its `state` is final.

        Needs the planner role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      responses:
        '202':
          description: Accepted
          headers:
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Advice'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/advice/{id}/:
    get:
      operationId: advising_read
      summary: Read advice
      description: Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Advice'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/advice/{id}/apply/:
    post:
      operationId: advising_apply
      summary: Apply an option
      description: |-
        Changes the plant, and queues the option's `run`: the draft that achieves the saving.

        Needs the planner role.
      tags:
      - Runs
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: false
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AdviceChoiceInput'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Advice'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/performance/:
    get:
      operationId: performance_read
      summary: Read how dates were kept, by week
      description: Needs the viewer role.
      tags:
      - Schedule
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: weeks
        description: How many, up to this one.
        schema:
          type: integer
          maximum: 104
          minimum: 1
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Performance'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/actual-times/:
    get:
      operationId: actual_times_read
      summary: Read planned against actual times
      description: |-
        Over the steps whose start and end were both reported.

        Needs the viewer role.
      tags:
      - Shop floor
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: days
        description: Count the steps that were started in this many days.
        schema:
          type: integer
          maximum: 366
          minimum: 1
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ActualTimes'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/breakdowns/:
    post:
      operationId: breakdowns_report
      summary: Report that a machine has broken down, or runs again
      description: |-
        The stop lasts from now until further notice. A repeated report changes nothing.

        Needs the operator role.
      tags:
      - Shop floor
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BreakdownInput'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Breakdown'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/divide/:
    post:
      operationId: divisions_divide
      summary: Divide a lot that is under way
      description: |-
        The pieces that leave it keep the steps that they have passed. The answer is the reports of both orders.

        Needs the planner role.
      tags:
      - Shop floor
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DivisionInput'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Reported'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/progress/:
    get:
      operationId: reports_index
      summary: List progress reports
      description: Needs the viewer role.
      tags:
      - Shop floor
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: updated_since
        description: Only what was added or changed at or after this instant.
        schema:
          type: string
          format: date-time
      - in: query
        name: order
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: machine
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: state
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            enum:
            - waiting
            - started
            - paused
            - done
            type: string
      - in: query
        name: ordering
        description: One or more of `id`, `lot`, `step_number`, `updated_at`, `order`,
          joined by commas. A leading - reverses one.
        schema:
          type: string
          default: id
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Progress'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: reports_create
      summary: Report that an operation has started, has made pieces, is paused or
        is done
      description: |-
        The steps before it are done too, unless they are under way. A report that brings no news changes nothing.

        A lot's last step adds its good pieces to the order's `completed_quantity`.

        Needs the operator role.
      tags:
      - Shop floor
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ProgressInput'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Progress'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/progress/bulk/:
    post:
      operationId: reports_bulk
      summary: Report on many operations
      description: |-
        The reports are taken by their times, whatever their order in the list, and all are stored or none.

        Needs the operator role.
      tags:
      - Shop floor
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: array
              items:
                $ref: '#/components/schemas/ProgressInput'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Reported'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/progress/{id}/:
    get:
      operationId: reports_read
      summary: Read one progress report
      description: Needs the viewer role.
      tags:
      - Shop floor
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Progress'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    patch:
      operationId: reports_correct
      summary: Correct a report
      description: |-
        What is given replaces what was reported, where a further report would only add news.

        Needs the operator role.
      tags:
      - Shop floor
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: false
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CorrectionChange'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Progress'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: reports_destroy
      summary: Take back a report
      description: |-
        Each call undoes the latest: its end, a count, a pause or a resumption, and at last its start.

        Needs the operator role.
      tags:
      - Shop floor
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/pins/:
    get:
      operationId: pins_index
      summary: List pins
      description: Needs the viewer role.
      tags:
      - Shop floor
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: updated_since
        description: Only what was added or changed at or after this instant.
        schema:
          type: string
          format: date-time
      - in: query
        name: order
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: machine
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: ordering
        description: One or more of `id`, `lot`, `step_number`, `updated_at`, `order`,
          joined by commas. A leading - reverses one.
        schema:
          type: string
          default: id
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Pin'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: pins_create
      summary: Pin an operation
      description: |-
        It takes the place of any pin that the operation had.

        Needs the planner role.
      tags:
      - Shop floor
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PinInput'
      responses:
        '201':
          description: Created
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Pin'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/pins/{id}/:
    get:
      operationId: pins_read
      summary: Read one pin
      description: Needs the viewer role.
      tags:
      - Shop floor
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Pin'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: pins_destroy
      summary: Delete one pin
      description: Needs the planner role.
      tags:
      - Shop floor
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/solvers/:
    get:
      operationId: solvers_index
      summary: List solvers and their parameters
      description: Needs the viewer role.
      tags:
      - Runs
      security:
      - token: []
      parameters: []
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Catalog'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/schedule/:
    get:
      operationId: schedule_index
      summary: List the published operations
      description: |-
        The page links name the publication, so a walk through the pages is not upset by a newer one.

        Needs the viewer role.
      tags:
      - Schedule
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: at
        description: The schedule as it was then, or at the end of a date. Now by
          default.
        schema:
          type: string
          format: date-time
      - in: query
        name: order
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: job_type
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: machine
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: ends_after
        schema:
          type: string
          format: date-time
      - in: query
        name: starts_before
        description: With its changeover.
        schema:
          type: string
          format: date-time
      - in: query
        name: ordering
        description: One or more of `start`, `end`, `lot`, `sequence`, `step_number`,
          `order`, `machine`, joined by commas. A leading - reverses one.
        schema:
          type: string
          default: sequence
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - run
                - published_at
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  run:
                    type: integer
                  published_at:
                    type: string
                    format: date-time
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/ScheduledOperation'
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/schedule/csv/:
    get:
      operationId: schedule_as_csv
      summary: Read all operations as CSV
      description: |-
        The same as `?format=csv` on the list. A generated client reads only one media type from an operation.

        Needs the viewer role.
      tags:
      - Schedule
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: at
        description: The schedule as it was then, or at the end of a date. Now by
          default.
        schema:
          type: string
          format: date-time
      - in: query
        name: order
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: job_type
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: machine
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: ends_after
        schema:
          type: string
          format: date-time
      - in: query
        name: starts_before
        description: With its changeover.
        schema:
          type: string
          format: date-time
      - in: query
        name: ordering
        description: One or more of `start`, `end`, `lot`, `sequence`, `step_number`,
          `order`, `machine`, joined by commas. A leading - reverses one.
        schema:
          type: string
          default: sequence
      - in: query
        name: format
        description: It may be left out.
        schema:
          type: string
          enum:
          - csv
      responses:
        '200':
          description: OK
          content:
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/schedule/orders/:
    get:
      operationId: schedule_orders_index
      summary: List the published orders
      description: |-
        The page links name the publication, so a walk through the pages is not upset by a newer one.

        Needs the viewer role.
      tags:
      - Schedule
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: at
        description: The schedule as it was then, or at the end of a date. Now by
          default.
        schema:
          type: string
          format: date-time
      - in: query
        name: reference
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: job_type
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: late
        schema:
          type: boolean
      - in: query
        name: at_risk
        description: On time, with a chance below 0.8.
        schema:
          type: boolean
      - in: query
        name: release_before
        schema:
          type: string
          format: date-time
      - in: query
        name: ordering
        description: One or more of `due`, `late_seconds`, `on_time_chance`, `likely_finish`,
          `release_at`, `reference`, `planned_start`, `planned_finish`, joined by
          commas. A leading - reverses one.
        schema:
          type: string
          default: reference
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - run
                - published_at
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  run:
                    type: integer
                  published_at:
                    type: string
                    format: date-time
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/PlannedOrder'
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/schedule/orders/csv/:
    get:
      operationId: schedule_orders_as_csv
      summary: Read all orders as CSV
      description: |-
        The same as `?format=csv` on the list. A generated client reads only one media type from an operation.

        Needs the viewer role.
      tags:
      - Schedule
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: at
        description: The schedule as it was then, or at the end of a date. Now by
          default.
        schema:
          type: string
          format: date-time
      - in: query
        name: reference
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: job_type
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: late
        schema:
          type: boolean
      - in: query
        name: at_risk
        description: On time, with a chance below 0.8.
        schema:
          type: boolean
      - in: query
        name: release_before
        schema:
          type: string
          format: date-time
      - in: query
        name: ordering
        description: One or more of `due`, `late_seconds`, `on_time_chance`, `likely_finish`,
          `release_at`, `reference`, `planned_start`, `planned_finish`, joined by
          commas. A leading - reverses one.
        schema:
          type: string
          default: reference
      - in: query
        name: format
        description: It may be left out.
        schema:
          type: string
          enum:
          - csv
      responses:
        '200':
          description: OK
          content:
            text/csv:
              schema:
                type: string
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/publications/:
    get:
      operationId: publications_index
      summary: List publications
      description: Needs the viewer role.
      tags:
      - Schedule
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: updated_since
        schema:
          type: string
          format: date-time
      - in: query
        name: ordering
        description: One or more of `published_at`, joined by commas. A leading -
          reverses one.
        schema:
          type: string
          default: -published_at
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Publication'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/plants/{code}/promises/:
    get:
      operationId: promises_read
      summary: Read how an order's planned finish has moved
      description: Needs the viewer role.
      tags:
      - Schedule
      security:
      - token: []
      parameters:
      - in: path
        name: code
        description: The plant's code.
        schema:
          type: string
        required: true
      - in: query
        name: order
        description: The order's reference.
        schema:
          type: string
          maxLength: 200
        required: true
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OrderPromises'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/webhooks/:
    get:
      operationId: webhooks_index
      summary: List webhooks
      description: Needs the admin role.
      tags:
      - Webhooks
      security:
      - token: []
      parameters:
      - in: query
        name: updated_since
        description: Only what was added or changed at or after this instant.
        schema:
          type: string
          format: date-time
      - in: query
        name: plant
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            type: string
            maxLength: 200
      - in: query
        name: active
        schema:
          type: boolean
      - in: query
        name: ordering
        description: One or more of `id`, `name`, `created_at`, `updated_at`, joined
          by commas. A leading - reverses one.
        schema:
          type: string
          default: id
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Webhook'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    post:
      operationId: webhooks_create
      summary: Add one webhook
      description: Needs the admin role.
      tags:
      - Webhooks
      security:
      - token: []
      parameters:
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WebhookInput'
      responses:
        '201':
          description: Created
          headers:
            ETag:
              schema:
                type: string
            Location:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Webhook'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/webhooks/{id}/:
    get:
      operationId: webhooks_read
      summary: Read one webhook
      description: Needs the admin role.
      tags:
      - Webhooks
      security:
      - token: []
      parameters:
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Webhook'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    patch:
      operationId: webhooks_change
      summary: Change one webhook
      description: |-
        A field that is left out keeps its value. A list that is given replaces the stored one.

        Needs the admin role.
      tags:
      - Webhooks
      security:
      - token: []
      parameters:
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WebhookChange'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Webhook'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    put:
      operationId: webhooks_replace
      summary: Replace one webhook
      description: |-
        A field that is left out goes back to its default.

        Needs the admin role.
      tags:
      - Webhooks
      security:
      - token: []
      parameters:
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WebhookInput'
      responses:
        '200':
          description: OK
          headers:
            ETag:
              schema:
                type: string
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Webhook'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
    delete:
      operationId: webhooks_destroy
      summary: Delete one webhook
      description: Needs the admin role.
      tags:
      - Webhooks
      security:
      - token: []
      parameters:
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: header
        name: If-Match
        description: The ETag that you read. It is refused if that is out of date.
        schema:
          type: string
      responses:
        '204':
          description: No Content
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '412':
          $ref: '#/components/responses/412'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/webhooks/{id}/messages/:
    get:
      operationId: deliveries_index
      summary: List messages
      description: Needs the admin role.
      tags:
      - Webhooks
      security:
      - token: []
      parameters:
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: query
        name: state
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            enum:
            - pending
            - delivered
            - failed
            type: string
      - in: query
        name: event
        description: Repeat it to allow several.
        schema:
          type: array
          items:
            enum:
            - run.finished
            - schedule.published
            type: string
      - in: query
        name: ordering
        description: One or more of `created_at`, joined by commas. A leading - reverses
          one.
        schema:
          type: string
          default: -created_at
      - in: query
        name: page_size
        description: Rows a page.
        schema:
          type: integer
          minimum: 1
          maximum: 1000
          default: 100
      - in: query
        name: cursor
        description: Set by the `next` and `previous` links.
        schema:
          type: string
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                type: object
                required:
                - next
                - previous
                - results
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                  previous:
                    type:
                    - string
                    - 'null'
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Delivery'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
  /api/v1/webhooks/{id}/messages/{message}/resend/:
    post:
      operationId: deliveries_resend
      summary: Send a message again
      description: Needs the admin role.
      tags:
      - Webhooks
      security:
      - token: []
      parameters:
      - in: path
        name: id
        description: The `id` that answers give.
        schema:
          type: integer
          minimum: 1
        required: true
      - in: path
        name: message
        description: The message's `id`.
        schema:
          type: string
          format: uuid
        required: true
      - in: header
        name: Idempotency-Key
        description: Send the same key with a retry, and get the first answer again
          instead of a second effect.
        schema:
          type: string
          pattern: ^[ -~]{1,255}$
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Delivery'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '422':
          $ref: '#/components/responses/422'
        '429':
          $ref: '#/components/responses/429'
        '503':
          $ref: '#/components/responses/503'
components:
  responses:
    '400':
      description: Bad input. `errors` lists every bad field and row.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
    '401':
      description: The token is missing, unknown, expired or revoked.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
    '403':
      description: The token's role is too low, or this concerns all plants and it
        is limited to some.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
    '404':
      description: There is no such plant or record.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
    '409':
      description: The present state does not allow it.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
    '412':
      description: The record has changed since the ETag in If-Match.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
    '413':
      description: The body is too large.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
    '415':
      description: The body's Content-Type is not the one that this route reads.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
    '422':
      description: The Idempotency-Key was used for a different request.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
    '429':
      description: The token is over its rate, or has too many runs queued. Wait for
        Retry-After seconds.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
      headers:
        Retry-After:
          schema:
            type: integer
    '503':
      description: The database cannot be reached. Try again.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
  schemas:
    AcceptanceInput:
      type: object
      properties:
        reference:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
          description: Q- and the quote's id, unless given.
        rushed:
          type: boolean
          default: false
          description: The same as the option `rushed`.
        option:
          anyOf:
          - $ref: '#/components/schemas/QuoteOptionInput'
          - type: 'null'
          default: null
          description: 'Unless given: `wanted` if that is met, else `harmless`.'
      additionalProperties: false
      examples:
      - reference: SO-77
    AcceptedQuote:
      type: object
      properties:
        id:
          type: integer
        state:
          $ref: '#/components/schemas/RunState'
        error:
          type: string
          description: Why it failed.
        stale:
          type: boolean
          description: Whether something has happened since that its dates do not
            allow for.
        stale_reason:
          type: string
        job_type:
          type: string
        quantity:
          type: number
        release:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        due:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        run:
          type: integer
          description: The draft that holds the quoted schedule. Publish it once it
            has succeeded.
        wanted:
          anyOf:
          - $ref: '#/components/schemas/Wanted'
          - type: 'null'
          description: Null without a `due`.
        finish:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: With no other order later than published.
        on_time_chance:
          anyOf:
          - type: number
          - type: 'null'
          description: That it is then finished by `finish`, from 0 to 1.
        likely_finish:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: Four plays in five then end by this.
        rushed_finish:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: If it goes before all work that is not running or held.
        rushed_chance:
          anyOf:
          - type: number
          - type: 'null'
        rushed_likely_finish:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        slips:
          type: array
          items:
            $ref: '#/components/schemas/Slip'
          description: Who would be later if it were rushed, the worst hit first.
        order:
          anyOf:
          - type: string
          - type: 'null'
          description: The order that was made of it.
        draft:
          anyOf:
          - type: integer
          - type: 'null'
          description: The run that holds the quoted schedule, once it is accepted.
        created_at:
          type: string
          format: date-time
        finished_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
      required:
      - id
      - state
      - error
      - stale
      - stale_reason
      - job_type
      - quantity
      - release
      - due
      - run
      - wanted
      - finish
      - on_time_chance
      - likely_finish
      - rushed_finish
      - rushed_chance
      - rushed_likely_finish
      - slips
      - order
      - draft
      - created_at
      - finished_at
      description: A quote that has just become an order.
    Action:
      enum:
      - created
      - updated
      - deleted
      type: string
    ActualTimes:
      type: object
      properties:
        steps:
          type: array
          items:
            $ref: '#/components/schemas/StepTimes'
          description: Those that are furthest off come first.
      required:
      - steps
    Advice:
      type: object
      properties:
        id:
          type: integer
        state:
          $ref: '#/components/schemas/RunState'
        error:
          type: string
          description: Why it failed.
        run:
          type: integer
          description: The published schedule that it starts from.
        late_orders:
          anyOf:
          - type: integer
          - type: 'null'
          description: In the unchanged plant, after the same effort as each option
            had.
        lateness_seconds:
          anyOf:
          - type: integer
          - type: 'null'
        tried:
          type: integer
          description: How many changes were tried.
        options:
          type: array
          items:
            $ref: '#/components/schemas/AdviceOption'
          description: Best first. Their savings do not add up.
        stale_reason:
          type: string
          description: Why no option can be applied any more. Empty if one can.
        created_at:
          type: string
          format: date-time
        finished_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
      required:
      - id
      - state
      - error
      - run
      - late_orders
      - lateness_seconds
      - tried
      - options
      - stale_reason
      - created_at
      - finished_at
      description: The changes to the plant that would save the most lateness for
        each hour.
    AdviceChoiceInput:
      type: object
      properties:
        option:
          anyOf:
          - type: integer
            minimum: 1
            exclusiveMaximum: 1000000000000000000
          - type: 'null'
          default: null
          description: An option's id. The best, unless given.
      additionalProperties: false
      examples:
      - option: null
    AdviceKind:
      enum:
      - overtime
      - unit
      - skill
      - delivery
      type: string
    AdviceOption:
      type: object
      properties:
        id:
          type: integer
        kind:
          $ref: '#/components/schemas/AdviceKind'
        summary:
          type: string
        hours:
          type: number
          description: Those worked or provided, or by which a delivery comes sooner.
        late_orders_saved:
          type: integer
        lateness_saved_seconds:
          type: integer
          description: Summed over all orders.
        run:
          anyOf:
          - type: integer
          - type: 'null'
          description: The draft that achieves it, once it has been applied.
      required:
      - id
      - kind
      - summary
      - hours
      - late_orders_saved
      - lateness_saved_seconds
      - run
    AgainRequestInput:
      type: object
      properties:
        name:
          type: string
          maxLength: 200
          default: ''
        notes:
          type: string
          maxLength: 10000
          default: ''
        solver:
          type: string
          maxLength: 200
          default: auto
        time_limit:
          type: number
          exclusiveMinimum: 0
          default: 10
        seed:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        parameters:
          type: object
          additionalProperties: true
          default: {}
        afresh:
          type: boolean
          default: false
          description: Do not stay near the earlier plan. This takes a `gain_on_offer`.
      additionalProperties: false
      examples:
      - time_limit: 120
        seed: 1
    Breakdown:
      type: object
      properties:
        machine:
          type: string
          maxLength: 200
        state:
          enum:
          - down
          - running
          type: string
          default: down
        reason:
          type: string
          maxLength: 200
          default: ''
        since:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: When it broke down. Null while it runs.
      required:
      - machine
      - state
      - reason
      - since
    BreakdownInput:
      type: object
      properties:
        machine:
          type: string
          maxLength: 200
        state:
          enum:
          - down
          - running
          type: string
          default: down
        reason:
          type: string
          maxLength: 200
          default: ''
      required:
      - machine
      additionalProperties: false
      examples:
      - machine: mill
        state: down
        reason: Spindle
    BulkOutcome:
      type: object
      properties:
        created:
          type: integer
        updated:
          type: integer
        unchanged:
          type: integer
      required:
      - created
      - updated
      - unchanged
      description: How many rows added a record, changed one, or were the same as
        what was stored.
      examples:
      - created: 3
        updated: 1
        unchanged: 96
    Calendar:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
          default: ''
        shifts:
          type: array
          items:
            $ref: '#/components/schemas/Shift'
          default: []
        holidays:
          type: array
          items:
            $ref: '#/components/schemas/Holiday'
          default: []
        downtime:
          type: array
          items:
            $ref: '#/components/schemas/Downtime'
          default: []
        overtime:
          type: array
          items:
            $ref: '#/components/schemas/Overtime'
          default: []
        rota_weeks:
          type: integer
          maximum: 1000000000
          minimum: 1
          default: 1
          description: The shifts repeat after so many weeks.
        rota_start:
          anyOf:
          - type: string
            format: date
          - type: 'null'
          default: null
          description: A day in week 0 of the rota. Weeks begin on Mondays.
        version:
          type: integer
          description: Goes up with each change.
        created_at:
          type: string
          format: date-time
        updated_at:
          type: string
          format: date-time
        updated_by:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - code
      - name
      - shifts
      - holidays
      - downtime
      - overtime
      - rota_weeks
      - rota_start
      - version
      - created_at
      - updated_at
      - updated_by
      description: When machines work, by the plant's wall clock. Weekday 0 is Monday.
        Without shifts it is always open.
    CalendarChange:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
        shifts:
          type: array
          items:
            $ref: '#/components/schemas/ShiftInput'
        holidays:
          type: array
          items:
            $ref: '#/components/schemas/HolidayInput'
        downtime:
          type: array
          items:
            $ref: '#/components/schemas/DowntimeInput'
        overtime:
          type: array
          items:
            $ref: '#/components/schemas/OvertimeInput'
        rota_weeks:
          type: integer
          maximum: 1000000000
          minimum: 1
          description: The shifts repeat after so many weeks.
        rota_start:
          anyOf:
          - type: string
            format: date
          - type: 'null'
          description: A day in week 0 of the rota. Weeks begin on Mondays.
      additionalProperties: false
      examples:
      - holidays:
        - first_day: '2027-12-24'
          last_day: '2027-12-26'
          name: Christmas
    CalendarInput:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
          default: ''
        shifts:
          type: array
          items:
            $ref: '#/components/schemas/ShiftInput'
          default: []
        holidays:
          type: array
          items:
            $ref: '#/components/schemas/HolidayInput'
          default: []
        downtime:
          type: array
          items:
            $ref: '#/components/schemas/DowntimeInput'
          default: []
        overtime:
          type: array
          items:
            $ref: '#/components/schemas/OvertimeInput'
          default: []
        rota_weeks:
          type: integer
          maximum: 1000000000
          minimum: 1
          default: 1
          description: The shifts repeat after so many weeks.
        rota_start:
          anyOf:
          - type: string
            format: date
          - type: 'null'
          default: null
          description: A day in week 0 of the rota. Weeks begin on Mondays.
      required:
      - code
      additionalProperties: false
      examples:
      - code: nights
        name: Night shift
        shifts:
        - weekday: 0
          start: '22:00'
          end: 06:00
        holidays:
        - first_day: '2027-12-24'
          last_day: '2027-12-26'
          name: Christmas
    CalendarUpsert:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
        shifts:
          type: array
          items:
            $ref: '#/components/schemas/ShiftInput'
        holidays:
          type: array
          items:
            $ref: '#/components/schemas/HolidayInput'
        downtime:
          type: array
          items:
            $ref: '#/components/schemas/DowntimeInput'
        overtime:
          type: array
          items:
            $ref: '#/components/schemas/OvertimeInput'
        rota_weeks:
          type: integer
          maximum: 1000000000
          minimum: 1
          description: The shifts repeat after so many weeks.
        rota_start:
          anyOf:
          - type: string
            format: date
          - type: 'null'
          description: A day in week 0 of the rota. Weeks begin on Mondays.
      additionalProperties: false
      required:
      - code
      examples:
      - code: nights
        name: Night shift
        shifts:
        - weekday: 0
          start: '22:00'
          end: 06:00
        holidays:
        - first_day: '2027-12-24'
          last_day: '2027-12-26'
          name: Christmas
    Catalog:
      type: object
      properties:
        next:
          type: 'null'
        previous:
          type: 'null'
        results:
          type: array
          items:
            $ref: '#/components/schemas/Solver'
      required:
      - next
      - previous
      - results
      description: A list like any other, which always fits on one page.
    Cause:
      enum:
      - release
      - earlier order
      - busy
      - setup
      - crew
      - people
      - closed
      - resting
      - pinned
      - kept free
      - work
      - material
      - part
      - delivery
      - purchase
      - batch
      - longest wait
      - not early
      - subcontractor
      type: string
    Change:
      type: object
      properties:
        id:
          type: integer
        kind:
          type: string
          description: Such as plant, machine, job type, item, delivery, person, order
            or progress.
        record:
          type: string
          description: Its code or reference at the time.
        action:
          $ref: '#/components/schemas/Action'
        fields:
          type: object
          additionalProperties: true
          description: For an update, each changed field's old and new value.
        at:
          type: string
          format: date-time
        user:
          anyOf:
          - type: string
          - type: 'null'
        request_id:
          type: string
      required:
      - id
      - kind
      - record
      - action
      - fields
      - at
      - user
      - request_id
      description: Who changed which record, and when. Deletions are here too.
    ChangedOrder:
      type: object
      properties:
        reference:
          type: string
        effect:
          enum:
          - now_late
          - now_on_time
          - new
          - left
          - later
          - earlier
          type: string
        due:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        planned_finish:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: In the baseline. Null for a new order.
        new_finish:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: Null for an order that has left the plan.
        planned_late_seconds:
          type: integer
        new_late_seconds:
          type: integer
      required:
      - reference
      - effect
      - due
      - planned_finish
      - new_finish
      - planned_late_seconds
      - new_late_seconds
    Changeover:
      type: object
      properties:
        from_family:
          type: string
          maxLength: 200
        to_family:
          type: string
          maxLength: 200
        duration_seconds:
          type: number
          minimum: 0
          maximum: 100000000000
      required:
      - from_family
      - to_family
      - duration_seconds
    ChangeoverInput:
      type: object
      properties:
        from_family:
          type: string
          maxLength: 200
        to_family:
          type: string
          maxLength: 200
        duration_seconds:
          type: number
          minimum: 0
          maximum: 100000000000
      required:
      - from_family
      - to_family
      - duration_seconds
      additionalProperties: false
    ColumnMatch:
      type: object
      properties:
        header:
          type: string
        field:
          anyOf:
          - type: string
          - type: 'null'
          description: Null if the column was left out.
      required:
      - header
      - field
    Comparison:
      type: object
      properties:
        runs:
          type: array
          items:
            type: integer
        figures:
          type: array
          items:
            $ref: '#/components/schemas/Figure'
        moved_orders:
          type: array
          items:
            $ref: '#/components/schemas/MovedOrder'
          description: Furthest first.
        input_differences:
          type: array
          items:
            $ref: '#/components/schemas/InputDifference'
      required:
      - runs
      - figures
      - moved_orders
      - input_differences
      description: The lists within a figure or an order have one entry for each of
        `runs`, null where that run has none.
    Component:
      type: object
      properties:
        item:
          type: string
          maxLength: 200
        per_piece:
          type: number
          minimum: 0
          maximum: 1000000000
          default: 0
        per_lot:
          type: number
          minimum: 0
          maximum: 1000000000
          default: 0
      required:
      - item
      - per_piece
      - per_lot
      description: What a step takes from stock when it starts, in the item's unit.
    ComponentInput:
      type: object
      properties:
        item:
          type: string
          maxLength: 200
        per_piece:
          type: number
          minimum: 0
          maximum: 1000000000
          default: 0
        per_lot:
          type: number
          minimum: 0
          maximum: 1000000000
          default: 0
      required:
      - item
      description: What a step takes from stock when it starts, in the item's unit.
      additionalProperties: false
    CorrectionChange:
      type: object
      properties:
        state:
          anyOf:
          - enum:
            - started
            - paused
            - done
            type: string
          - type: 'null'
        machine:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
        started_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        finished_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: 'Only for a step that is done. Null: now.'
        good_quantity:
          anyOf:
          - type: number
            minimum: 0
            maximum: 1000000000
          - type: 'null'
          description: 'Null: none so far or, if done, all but the scrap.'
        scrap_quantity:
          anyOf:
          - type: number
            minimum: 0
            maximum: 1000000000
          - type: 'null'
        remaining_seconds:
          anyOf:
          - type: number
            minimum: 0
            maximum: 100000000000
          - type: 'null'
          description: 'Working time left now. Null: as its routing says.'
      description: What is left out stays as it is.
      additionalProperties: false
      examples:
      - good_quantity: 1
    Delay:
      type: object
      properties:
        cause:
          $ref: '#/components/schemas/Cause'
        subject:
          anyOf:
          - type: string
          - type: 'null'
          description: The machine, skill, order, item or material, if the cause has
            one.
        seconds:
          type: integer
        orders:
          type: object
          additionalProperties:
            type: integer
          description: For a busy machine, the seconds that each order held it.
      required:
      - cause
      - subject
      - seconds
      - orders
    Delivery:
      type: object
      properties:
        id:
          type: string
          format: uuid
          description: The webhook-id header.
        event:
          $ref: '#/components/schemas/Event'
        state:
          $ref: '#/components/schemas/DeliveryState'
        attempts:
          type: integer
        created_at:
          type: string
          format: date-time
        last_attempt_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        next_attempt_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        response_status:
          anyOf:
          - type: integer
          - type: 'null'
        error:
          type: string
        message:
          type: object
          additionalProperties: true
      required:
      - id
      - event
      - state
      - attempts
      - created_at
      - last_attempt_at
      - next_attempt_at
      - response_status
      - error
      - message
      description: One message to a webhook, and how the latest attempt to send it
        went.
    DeliveryChange:
      type: object
      properties:
        reference:
          type: string
          maxLength: 200
        item:
          type: string
          maxLength: 200
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
          description: In the item's unit.
        at:
          type: string
          format: date-time
          description: When it is expected. Once that has passed, it is overdue until
            `received`.
        received:
          type: boolean
          description: It has come, and is in stock.
        erp_id:
          type: string
          maxLength: 200
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
      additionalProperties: false
      examples:
      - received: true
    DeliveryInput:
      type: object
      properties:
        reference:
          type: string
          maxLength: 200
        item:
          type: string
          maxLength: 200
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
          description: In the item's unit.
        at:
          type: string
          format: date-time
          description: When it is expected. Once that has passed, it is overdue until
            `received`.
        received:
          type: boolean
          default: false
          description: It has come, and is in stock.
        erp_id:
          type: string
          maxLength: 200
          default: ''
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
      required:
      - reference
      - item
      - quantity
      - at
      additionalProperties: false
      examples:
      - reference: PO-4711
        item: steel-bar
        quantity: 100
        at: '2027-03-08T08:00:00+01:00'
    DeliveryState:
      enum:
      - pending
      - delivered
      - failed
      type: string
    DeliveryUpsert:
      type: object
      properties:
        reference:
          type: string
          maxLength: 200
        item:
          type: string
          maxLength: 200
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
          description: In the item's unit.
        at:
          type: string
          format: date-time
          description: When it is expected. Once that has passed, it is overdue until
            `received`.
        received:
          type: boolean
          description: It has come, and is in stock.
        erp_id:
          type: string
          maxLength: 200
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
      additionalProperties: false
      required:
      - reference
      examples:
      - reference: PO-4711
        item: steel-bar
        quantity: 100
        at: '2027-03-08T08:00:00+01:00'
    DivisionInput:
      type: object
      properties:
        lot:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
          description: From 0.
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
          description: How much leaves the lot. It is the pieces that have got furthest.
        into:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
          description: 'The order that gets them, such as a backorder. Null: the same
            one.'
        order:
          type: string
          maxLength: 200
      required:
      - quantity
      - order
      additionalProperties: false
      examples:
      - order: SO-2
        lot: 0
        quantity: 0.5
    Downtime:
      type: object
      properties:
        start:
          type: string
          format: date-time
        end:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: Null until further notice.
        reason:
          type: string
          maxLength: 200
          default: ''
      required:
      - start
      - end
      - reason
    DowntimeInput:
      type: object
      properties:
        start:
          type: string
          format: date-time
        end:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: Null until further notice.
        reason:
          type: string
          maxLength: 200
          default: ''
      required:
      - start
      additionalProperties: false
    During:
      enum:
      - step
      - setup
      - changeover
      type: string
    DuringInput:
      enum:
      - step
      - setup
      - changeover
      type: string
    Event:
      enum:
      - run.finished
      - schedule.published
      type: string
    EventInput:
      enum:
      - run.finished
      - schedule.published
      type: string
    Family:
      type: object
      properties:
        name:
          type: string
          maxLength: 200
        version:
          type: integer
          description: Goes up with each change.
        created_at:
          type: string
          format: date-time
        updated_at:
          type: string
          format: date-time
        updated_by:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - name
      - version
      - created_at
      - updated_at
      - updated_by
      description: Job types between which a machine needs no changeover. Renaming
        one keeps its changeovers.
    FamilyChange:
      type: object
      properties:
        name:
          type: string
          maxLength: 200
      additionalProperties: false
      examples:
      - name: mild steel
    FamilyInput:
      type: object
      properties:
        name:
          type: string
          maxLength: 200
      required:
      - name
      additionalProperties: false
      examples:
      - name: aluminium
    FamilyUpsert:
      type: object
      properties:
        name:
          type: string
          maxLength: 200
      additionalProperties: false
      required:
      - name
      examples:
      - name: aluminium
    Fault:
      type: object
      properties:
        index:
          anyOf:
          - type: integer
          - type: 'null'
          default: null
          description: Which row of a bulk call, from 0.
        row:
          anyOf:
          - type: integer
          - type: 'null'
          default: null
          description: Which row of an imported file, from 1.
        field:
          type: string
          description: A dotted path such as routes.0.steps.1.options; empty for the
            whole row.
        message:
          type: string
      required:
      - field
      - message
    FaultGroup:
      type: object
      properties:
        field:
          type: string
        message:
          type: string
          description: That of the first.
        count:
          type: integer
        rows:
          type: array
          items:
            type: integer
          description: The first few.
      required:
      - field
      - message
      - count
      - rows
      description: Faults in one column of a file that differ only in the values that
        they quote.
    Feed:
      type: object
      properties:
        kind:
          enum:
          - stock
          - delivery
          - purchase
          - order
          type: string
        item:
          type: string
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
        unit:
          type: string
          description: Empty for pieces.
        reference:
          type: string
          description: The delivery's, or that of the order that makes it.
        proposed:
          type: boolean
          description: The run added it.
        at:
          type: string
          format: date-time
          description: When it is there.
        needed_at:
          type: string
          format: date-time
          description: When the first step takes from it.
        binds:
          type: boolean
          description: It is the last of its level to come.
        feeds:
          type: array
          items:
            $ref: '#/components/schemas/Feed'
          description: What feeds the order that makes it.
      required:
      - kind
      - item
      - quantity
      - unit
      - reference
      - proposed
      - at
      - needed_at
      - binds
      - feeds
      description: Some of one item, from one source.
    Figure:
      type: object
      properties:
        name:
          type: string
          description: A field of a run.
        label:
          type: string
        unit:
          enum:
          - count
          - seconds
          - share
          type: string
        less_is_better:
          anyOf:
          - type: boolean
          - type: 'null'
        values:
          type: array
          items:
            anyOf:
            - type: number
            - type: 'null'
        differences:
          type: array
          items:
            anyOf:
            - type: number
            - type: 'null'
          description: From the baseline.
      required:
      - name
      - label
      - unit
      - less_is_better
      - values
      - differences
    Holiday:
      type: object
      properties:
        first_day:
          type: string
          format: date
        last_day:
          anyOf:
          - type: string
            format: date
          - type: 'null'
          default: null
        name:
          type: string
          maxLength: 200
          default: ''
      required:
      - first_day
      - last_day
      - name
    HolidayInput:
      type: object
      properties:
        first_day:
          type: string
          format: date
        last_day:
          anyOf:
          - type: string
            format: date
          - type: 'null'
          default: null
        name:
          type: string
          maxLength: 200
          default: ''
      required:
      - first_day
      additionalProperties: false
    ImportSummary:
      type: object
      properties:
        created:
          type: integer
        updated:
          type: integer
        unchanged:
          type: integer
        kind:
          type: string
        rows:
          type: integer
        columns:
          type: array
          items:
            $ref: '#/components/schemas/ColumnMatch'
        skipped:
          type: array
          items:
            $ref: '#/components/schemas/Skipped'
          description: The first 500.
        skipped_count:
          type: integer
        notes:
          type: array
          items:
            type: string
        dry_run:
          type: boolean
        parts:
          type: array
          items:
            $ref: '#/components/schemas/ListSummary'
          description: Each list of a whole plant, or those that came with this one.
      required:
      - created
      - updated
      - unchanged
      - kind
      - rows
      - columns
      - skipped
      - skipped_count
      - notes
      - dry_run
      - parts
      description: For a whole plant, the counts are the sums of its parts.
    InputDifference:
      type: object
      properties:
        run:
          type: integer
        kind:
          type: string
          description: setting, order, machine, calendar, job type, pin, move or progress.
        name:
          type: string
        change:
          enum:
          - added
          - removed
          - changed
          type: string
        fields:
          type: object
          additionalProperties:
            type: array
            items: {}
          description: The baseline's value and this run's; nulls for a long list.
      required:
      - run
      - kind
      - name
      - change
      - fields
    Item:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
          description: The job type with the same code makes it.
        name:
          type: string
          maxLength: 200
          default: ''
        unit:
          type: string
          maxLength: 20
          default: ''
          description: Of its quantities, such as kg. Empty for pieces.
        stock:
          type: number
          minimum: -999999999999
          maximum: 999999999999
          default: 0
          description: How much there was at `counted_at`. Reports and deliveries
            move both.
        counted_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: 'Null: when `stock` is set.'
        lead_time_days:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
            le: 1000
          - type: 'null'
          default: null
          description: Calendar days to buy more. Null if it cannot be bought.
        order_multiple:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          default: null
          description: More is made or bought in multiples of this.
        erp_id:
          type: string
          maxLength: 200
          default: ''
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
        version:
          type: integer
          description: Goes up with each change.
        created_at:
          type: string
          format: date-time
        updated_at:
          type: string
          format: date-time
        updated_by:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - code
      - name
      - unit
      - stock
      - counted_at
      - lead_time_days
      - order_multiple
      - erp_id
      - version
      - created_at
      - updated_at
      - updated_by
      description: A material or part that is kept in stock.
    ItemChange:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
          description: The job type with the same code makes it.
        name:
          type: string
          maxLength: 200
        unit:
          type: string
          maxLength: 20
          description: Of its quantities, such as kg. Empty for pieces.
        stock:
          type: number
          minimum: -999999999999
          maximum: 999999999999
          description: How much there was at `counted_at`. Reports and deliveries
            move both.
        counted_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: 'Null: when `stock` is set.'
        lead_time_days:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
            le: 1000
          - type: 'null'
          description: Calendar days to buy more. Null if it cannot be bought.
        order_multiple:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          description: More is made or bought in multiples of this.
        erp_id:
          type: string
          maxLength: 200
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
      additionalProperties: false
      examples:
      - stock: 38
    ItemDelivery:
      type: object
      properties:
        reference:
          type: string
          maxLength: 200
        item:
          type: string
          maxLength: 200
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
          description: In the item's unit.
        at:
          type: string
          format: date-time
          description: When it is expected. Once that has passed, it is overdue until
            `received`.
        received:
          type: boolean
          default: false
          description: It has come, and is in stock.
        erp_id:
          type: string
          maxLength: 200
          default: ''
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
        version:
          type: integer
          description: Goes up with each change.
        created_at:
          type: string
          format: date-time
        updated_at:
          type: string
          format: date-time
        updated_by:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - reference
      - item
      - quantity
      - at
      - received
      - erp_id
      - version
      - created_at
      - updated_at
      - updated_by
      description: A quantity of an item that is on order with a supplier.
    ItemInput:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
          description: The job type with the same code makes it.
        name:
          type: string
          maxLength: 200
          default: ''
        unit:
          type: string
          maxLength: 20
          default: ''
          description: Of its quantities, such as kg. Empty for pieces.
        stock:
          type: number
          minimum: -999999999999
          maximum: 999999999999
          default: 0
          description: How much there was at `counted_at`. Reports and deliveries
            move both.
        counted_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: 'Null: when `stock` is set.'
        lead_time_days:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
            le: 1000
          - type: 'null'
          default: null
          description: Calendar days to buy more. Null if it cannot be bought.
        order_multiple:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          default: null
          description: More is made or bought in multiples of this.
        erp_id:
          type: string
          maxLength: 200
          default: ''
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
      required:
      - code
      additionalProperties: false
      examples:
      - code: bearing
        name: Ball bearing 6204
        stock: 40
        lead_time_days: 14
        order_multiple: 50
    ItemUpsert:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
          description: The job type with the same code makes it.
        name:
          type: string
          maxLength: 200
        unit:
          type: string
          maxLength: 20
          description: Of its quantities, such as kg. Empty for pieces.
        stock:
          type: number
          minimum: -999999999999
          maximum: 999999999999
          description: How much there was at `counted_at`. Reports and deliveries
            move both.
        counted_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: 'Null: when `stock` is set.'
        lead_time_days:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
            le: 1000
          - type: 'null'
          description: Calendar days to buy more. Null if it cannot be bought.
        order_multiple:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          description: More is made or bought in multiples of this.
        erp_id:
          type: string
          maxLength: 200
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
      additionalProperties: false
      required:
      - code
      examples:
      - code: bearing
        name: Ball bearing 6204
        stock: 40
        lead_time_days: 14
        order_multiple: 50
    JobType:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
          default: ''
        family:
          type: string
          maxLength: 200
          default: ''
        lot_size:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          default: null
        routes:
          type: array
          items:
            $ref: '#/components/schemas/Route'
          minItems: 1
        unit:
          type: string
          maxLength: 20
          default: ''
          description: Of its quantities, such as kg. Empty for pieces.
        erp_id:
          type: string
          maxLength: 200
          default: ''
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
        version:
          type: integer
          description: Goes up with each change.
        created_at:
          type: string
          format: date-time
        updated_at:
          type: string
          format: date-time
        updated_by:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - code
      - name
      - family
      - lot_size
      - routes
      - unit
      - erp_id
      - version
      - created_at
      - updated_at
      - updated_by
      description: A product, with the routes by which it can be made.
    JobTypeChange:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
        family:
          type: string
          maxLength: 200
        lot_size:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
        routes:
          type: array
          items:
            $ref: '#/components/schemas/RouteInput'
          minItems: 1
        unit:
          type: string
          maxLength: 20
          description: Of its quantities, such as kg. Empty for pieces.
        erp_id:
          type: string
          maxLength: 200
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
      additionalProperties: false
      examples:
      - lot_size: 25
    JobTypeInput:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
          default: ''
        family:
          type: string
          maxLength: 200
          default: ''
        lot_size:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          default: null
        routes:
          type: array
          items:
            $ref: '#/components/schemas/RouteInput'
          minItems: 1
        unit:
          type: string
          maxLength: 20
          default: ''
          description: Of its quantities, such as kg. Empty for pieces.
        erp_id:
          type: string
          maxLength: 200
          default: ''
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
      required:
      - code
      - routes
      additionalProperties: false
      examples:
      - code: flange
        family: steel
        lot_size: 50
        routes:
        - steps:
          - number: 10
            name: Cut
            options:
            - machine: saw
              duration_seconds: 300
              per_piece_seconds: 30
          - number: 20
            name: Mill
            options:
            - machine: mill
              per_piece_seconds: 240
    JobTypeUpsert:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
        family:
          type: string
          maxLength: 200
        lot_size:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
        routes:
          type: array
          items:
            $ref: '#/components/schemas/RouteInput'
          minItems: 1
        unit:
          type: string
          maxLength: 20
          description: Of its quantities, such as kg. Empty for pieces.
        erp_id:
          type: string
          maxLength: 200
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
      additionalProperties: false
      required:
      - code
      examples:
      - code: flange
        family: steel
        lot_size: 50
        routes:
        - steps:
          - number: 10
            name: Cut
            options:
            - machine: saw
              duration_seconds: 300
              per_piece_seconds: 30
          - number: 20
            name: Mill
            options:
            - machine: mill
              per_piece_seconds: 240
    ListSummary:
      type: object
      properties:
        created:
          type: integer
        updated:
          type: integer
        unchanged:
          type: integer
        kind:
          type: string
        rows:
          type: integer
        columns:
          type: array
          items:
            $ref: '#/components/schemas/ColumnMatch'
        skipped:
          type: array
          items:
            $ref: '#/components/schemas/Skipped'
          description: The first 500.
        skipped_count:
          type: integer
        notes:
          type: array
          items:
            type: string
      required:
      - created
      - updated
      - unchanged
      - kind
      - rows
      - columns
      - skipped
      - skipped_count
      - notes
      description: How a list was read, and how many records it added, changed or
        left as they were.
    Machine:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
          default: ''
        capacity:
          type: integer
          maximum: 1000000000
          minimum: 1
          default: 1
        blocking:
          type: boolean
          default: false
        calendar:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
        last_family:
          type: string
          maxLength: 200
          default: ''
        changeovers:
          type: array
          items:
            $ref: '#/components/schemas/Changeover'
          default: []
        downtime:
          type: array
          items:
            $ref: '#/components/schemas/Downtime'
          default: []
        overtime:
          type: array
          items:
            $ref: '#/components/schemas/Overtime'
          default: []
        batch_size:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          default: null
          description: It treats lots of one family together, up to this quantity.
        subcontractor:
          type: boolean
          default: false
          description: It takes any number of lots at once.
        default_changeover_seconds:
          type: number
          minimum: 0
          maximum: 100000000000
          default: 0
          description: Between two different families that `changeovers` does not
            list.
        erp_id:
          type: string
          maxLength: 200
          default: ''
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
        version:
          type: integer
          description: Goes up with each change.
        created_at:
          type: string
          format: date-time
        updated_at:
          type: string
          format: date-time
        updated_by:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - code
      - name
      - capacity
      - blocking
      - calendar
      - last_family
      - changeovers
      - downtime
      - overtime
      - batch_size
      - subcontractor
      - default_changeover_seconds
      - erp_id
      - version
      - created_at
      - updated_at
      - updated_by
      description: 'Anything that a step occupies: a machine, robot, buffer slot,
        tool, crew or subcontractor.'
    MachineChange:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
        capacity:
          type: integer
          maximum: 1000000000
          minimum: 1
        blocking:
          type: boolean
        calendar:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
        last_family:
          type: string
          maxLength: 200
        changeovers:
          type: array
          items:
            $ref: '#/components/schemas/ChangeoverInput'
        downtime:
          type: array
          items:
            $ref: '#/components/schemas/DowntimeInput'
        overtime:
          type: array
          items:
            $ref: '#/components/schemas/OvertimeInput'
        batch_size:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          description: It treats lots of one family together, up to this quantity.
        subcontractor:
          type: boolean
          description: It takes any number of lots at once.
        default_changeover_seconds:
          type: number
          minimum: 0
          maximum: 100000000000
          description: Between two different families that `changeovers` does not
            list.
        erp_id:
          type: string
          maxLength: 200
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
      additionalProperties: false
      examples:
      - capacity: 2
    MachineInput:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
          default: ''
        capacity:
          type: integer
          maximum: 1000000000
          minimum: 1
          default: 1
        blocking:
          type: boolean
          default: false
        calendar:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
        last_family:
          type: string
          maxLength: 200
          default: ''
        changeovers:
          type: array
          items:
            $ref: '#/components/schemas/ChangeoverInput'
          default: []
        downtime:
          type: array
          items:
            $ref: '#/components/schemas/DowntimeInput'
          default: []
        overtime:
          type: array
          items:
            $ref: '#/components/schemas/OvertimeInput'
          default: []
        batch_size:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          default: null
          description: It treats lots of one family together, up to this quantity.
        subcontractor:
          type: boolean
          default: false
          description: It takes any number of lots at once.
        default_changeover_seconds:
          type: number
          minimum: 0
          maximum: 100000000000
          default: 0
          description: Between two different families that `changeovers` does not
            list.
        erp_id:
          type: string
          maxLength: 200
          default: ''
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
      required:
      - code
      additionalProperties: false
      examples:
      - code: lathe
        name: CNC lathe
        calendar: days
        changeovers:
        - from_family: steel
          to_family: brass
          duration_seconds: 1800
    MachineLoad:
      type: object
      properties:
        code:
          type: string
        open_seconds:
          type: integer
        work_seconds:
          type: integer
        setup_seconds:
          type: integer
        blocked_seconds:
          type: integer
        utilisation:
          type: number
        skills:
          type: array
          items:
            type: string
          description: Only a person has any.
      required:
      - code
      - open_seconds
      - work_seconds
      - setup_seconds
      - blocked_seconds
      - utilisation
      - skills
      description: Summed over the machine's units, from the run's start to its last
        work. People are listed too.
    MachineUpsert:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
        capacity:
          type: integer
          maximum: 1000000000
          minimum: 1
        blocking:
          type: boolean
        calendar:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
        last_family:
          type: string
          maxLength: 200
        changeovers:
          type: array
          items:
            $ref: '#/components/schemas/ChangeoverInput'
        downtime:
          type: array
          items:
            $ref: '#/components/schemas/DowntimeInput'
        overtime:
          type: array
          items:
            $ref: '#/components/schemas/OvertimeInput'
        batch_size:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          description: It treats lots of one family together, up to this quantity.
        subcontractor:
          type: boolean
          description: It takes any number of lots at once.
        default_changeover_seconds:
          type: number
          minimum: 0
          maximum: 100000000000
          description: Between two different families that `changeovers` does not
            list.
        erp_id:
          type: string
          maxLength: 200
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
      additionalProperties: false
      required:
      - code
      examples:
      - code: lathe
        name: CNC lathe
        calendar: days
        changeovers:
        - from_family: steel
          to_family: brass
          duration_seconds: 1800
    Material:
      type: object
      properties:
        step_number:
          type: integer
          maximum: 1000000000
          minimum: 0
        at:
          type: string
          format: date-time
        route:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          default: null
          description: 'From 0. Null: every route that has the step.'
        name:
          type: string
          maxLength: 200
          default: ''
      required:
      - step_number
      - at
      - route
      - name
      description: A delivery that a step waits for, in every lot of the order.
    MaterialInput:
      type: object
      properties:
        step_number:
          type: integer
          maximum: 1000000000
          minimum: 0
        at:
          type: string
          format: date-time
        route:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          default: null
          description: 'From 0. Null: every route that has the step.'
        name:
          type: string
          maxLength: 200
          default: ''
      required:
      - step_number
      - at
      description: A delivery that a step waits for, in every lot of the order.
      additionalProperties: false
    Message:
      type: object
      properties:
        type:
          $ref: '#/components/schemas/Event'
        timestamp:
          type: string
          format: date-time
        data:
          $ref: '#/components/schemas/MessageData'
      required:
      - type
      - timestamp
      - data
      description: What a webhook is sent.
      examples:
      - type: run.finished
        timestamp: '2027-03-01T06:00:30+00:00'
        data:
          plant: east
          run: 17
          state: succeeded
          status: feasible
          url: https://plan.example.com/api/v1/plants/east/runs/17/
    MessageData:
      type: object
      properties:
        plant:
          type: string
        run:
          type: integer
        state:
          $ref: '#/components/schemas/RunState'
        status:
          anyOf:
          - enum:
            - optimal
            - feasible
            - infeasible
            - unknown
            type: string
          - type: 'null'
        published_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: Only with schedule.published.
        url:
          type: string
          description: Where to read the run or the schedule.
      required:
      - plant
      - run
      - state
      - status
      - url
    MoveInput:
      type: object
      properties:
        key:
          type: string
          maxLength: 10000
          description: The operation's, as in the run's operations.
        machine:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
          description: Its present one, unless given.
        start:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: Rounded up to a tick. Left to the repair, unless given.
      required:
      - key
      description: Give a machine, a start or both.
      additionalProperties: false
      examples:
      - key: SO-1/0/20
        machine: mill
        start: '2027-03-03T09:00:00+01:00'
    MoveOverInput:
      type: object
      properties:
        route:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
          description: The job type's route on which the lots under way go on. From
            0.
        steps:
          type: array
          items:
            $ref: '#/components/schemas/StepMatchInput'
          default: []
          description: A step that is left out is matched by its name and machines.
        order:
          type: string
          maxLength: 200
      required:
      - order
      description: An order gives up its own routes, such as those that it began on,
        and goes on along its job type's.
      additionalProperties: false
      examples:
      - order: SO-2
        route: 0
        steps:
        - step_number: 10
          becomes: 1
    MovedOrder:
      type: object
      properties:
        reference:
          type: string
        due:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        dues:
          type: array
          items:
            anyOf:
            - type: string
              format: date-time
            - type: 'null'
        finishes:
          type: array
          items:
            anyOf:
            - type: string
              format: date-time
            - type: 'null'
        moved_seconds:
          type: array
          items:
            anyOf:
            - type: integer
            - type: 'null'
          description: How much later than in the first run that has the order.
        late_seconds:
          type: array
          items:
            anyOf:
            - type: integer
            - type: 'null'
        on_time_chances:
          type: array
          items:
            anyOf:
            - type: number
            - type: 'null'
        matters:
          type: boolean
          description: Whether it is late by more in one run than in another.
      required:
      - reference
      - due
      - dues
      - finishes
      - moved_seconds
      - late_seconds
      - on_time_chances
      - matters
    Need:
      type: object
      properties:
        machine:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
        skill:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
          description: Anyone who has it. List it twice for two people.
        share:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
          default: 1
          description: 'Units held: 2 for two fitters, 0.25 for one who tends four
            machines.'
        during:
          $ref: '#/components/schemas/During'
          default: step
          description: '`setup` holds it only for the option''s time per lot. `changeover`,
            for a skill, holds it only for the changeover before the step.'
      description: A crew, a tool or someone with a skill. One unit of a machine for
        the whole step is written as its bare code.
    NeedInput:
      type: object
      properties:
        machine:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
        skill:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
          description: Anyone who has it. List it twice for two people.
        share:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
          default: 1
          description: 'Units held: 2 for two fitters, 0.25 for one who tends four
            machines.'
        during:
          $ref: '#/components/schemas/DuringInput'
          default: step
          description: '`setup` holds it only for the option''s time per lot. `changeover`,
            for a skill, holds it only for the changeover before the step.'
      description: A crew, a tool or someone with a skill. One unit of a machine for
        the whole step is written as its bare code.
      additionalProperties: false
    NewPlantInput:
      type: object
      properties:
        code:
          type: string
          maxLength: 50
        name:
          type: string
          maxLength: 200
        time_zone:
          type: string
          maxLength: 200
          default: UTC
        tick_seconds:
          type: integer
          maximum: 1000000000
          minimum: 1
          le: 86400
          default: 60
        objective:
          $ref: '#/components/schemas/ObjectiveInput'
          default: weighted_tardiness
        permutation:
          type: boolean
          default: false
        repeat_cycles:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 1
          - type: 'null'
          default: null
        repeat_setup_seconds:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
        frozen_minutes:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
        setup_weight:
          type: number
          minimum: 0
          maximum: 1000000000
          default: 1
          description: 'Between schedules that are equally late: what changeover time
            counts against the end.'
        spread:
          type: number
          minimum: 0
          maximum: 3
          default: 0.3
          description: 'How much working times vary: their deviation over their mean.'
        start_late:
          type: boolean
          default: false
          description: Orders start no sooner than is safe.
        margin_seconds:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
          description: Aim to finish so long before the due date.
        problem:
          anyOf:
          - $ref: '#/components/schemas/ProblemInput'
          - type: 'null'
          default: null
          description: A problem file to load the plant from.
        origin:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: The instant of the problem's tick 0. Now, unless given.
      required:
      - code
      - name
      additionalProperties: false
      examples:
      - code: east
        name: East works
        time_zone: Europe/Berlin
    Objective:
      description: What a run aims at. Ask a member what it means, rather than comparing
        names.
      enum:
      - weighted_tardiness
      - makespan
      - cycle_time
      type: string
    ObjectiveInput:
      description: What a run aims at. Ask a member what it means, rather than comparing
        names.
      enum:
      - weighted_tardiness
      - makespan
      - cycle_time
      type: string
    Operation:
      type: object
      properties:
        key:
          type: string
          description: 'order/lot/step_number: the same in every run, so it can key
            a work order.'
        order:
          type: string
          description: The order's reference.
        job_type:
          type: string
        lot:
          type: integer
          description: From 0.
        route:
          type: integer
          description: From 0.
        step:
          type: integer
          description: Its place in the route, from 0, as in the result file.
        step_number:
          type: integer
          description: 'Its number in the routing: 10, 20, …'
        step_name:
          type: string
        machine:
          type: string
          description: The machine's code.
        unit:
          type: integer
          description: Which of the machine's units, from 0.
        needs:
          type: array
          items:
            type: string
          description: Crews and tools that it also holds.
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
          description: In this lot, or the part of it that is reworked.
        setup_start:
          type: string
          format: date-time
          description: Equal to `start` when there is no changeover.
        start:
          type: string
          format: date-time
        end:
          type: string
          format: date-time
        leave:
          type: string
          format: date-time
          description: 'When the lot frees the machine: later than `end` on a blocking
            one.'
        working_spans:
          type: array
          items:
            $ref: '#/components/schemas/Span'
          description: From `start` to `end`, without the breaks.
        pinned:
          type: boolean
        running:
          type: boolean
          description: Already under way at the run's start.
        quantity_unit:
          type: string
          description: Empty for pieces.
        people:
          type: array
          items:
            $ref: '#/components/schemas/Stint'
          description: Who works on it and when, if its step needs a skill.
      required:
      - key
      - order
      - job_type
      - lot
      - route
      - step
      - step_number
      - step_name
      - machine
      - unit
      - needs
      - quantity
      - setup_start
      - start
      - end
      - leave
      - working_spans
      - pinned
      - running
      - quantity_unit
      - people
      description: One step of one lot on one machine.
      examples:
      - key: WH/MO/00012/0/20
        order: WH/MO/00012
        job_type: bracket
        lot: 0
        route: 0
        step: 1
        step_number: 20
        step_name: Mill
        machine: mill
        unit: 0
        needs: []
        quantity: 50
        setup_start: '2027-03-01T13:30:00+01:00'
        start: '2027-03-01T14:00:00+01:00'
        end: '2027-03-02T09:20:00+01:00'
        leave: '2027-03-02T09:20:00+01:00'
        working_spans:
        - start: '2027-03-01T14:00:00+01:00'
          end: '2027-03-01T16:00:00+01:00'
        - start: '2027-03-02T08:00:00+01:00'
          end: '2027-03-02T09:20:00+01:00'
        pinned: false
        running: false
        people: []
        quantity_unit: ''
    Option:
      type: object
      properties:
        machine:
          type: string
          maxLength: 200
        duration_seconds:
          type: number
          minimum: 0
          maximum: 100000000000
          default: 0
        per_piece_seconds:
          type: number
          minimum: 0
          maximum: 100000000000
          default: 0
        working_days:
          type: number
          minimum: 0
          maximum: 1000
          default: 0
          description: Further time for each lot, in days of the machine's calendar.
        cycle_quantity:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          default: null
          description: 'The machine works in cycles of up to this quantity, and each
            takes `per_piece_seconds`, full or not: at 12, a lot of 25 takes three.'
      required:
      - machine
      - duration_seconds
      - per_piece_seconds
      - working_days
      - cycle_quantity
    OptionInput:
      type: object
      properties:
        machine:
          type: string
          maxLength: 200
        duration_seconds:
          type: number
          minimum: 0
          maximum: 100000000000
          default: 0
        per_piece_seconds:
          type: number
          minimum: 0
          maximum: 100000000000
          default: 0
        working_days:
          type: number
          minimum: 0
          maximum: 1000
          default: 0
          description: Further time for each lot, in days of the machine's calendar.
        cycle_quantity:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          default: null
          description: 'The machine works in cycles of up to this quantity, and each
            takes `per_piece_seconds`, full or not: at 12, a lot of 25 takes three.'
      required:
      - machine
      additionalProperties: false
    Order:
      type: object
      properties:
        reference:
          type: string
          maxLength: 200
        job_type:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          description: Null for a one-off, with `routes`.
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
        completed_quantity:
          type: number
          minimum: 0
          maximum: 1000000000
          default: 0
        lot_size:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          default: null
        release:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
        due:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
        weight:
          type: number
          minimum: 0
          maximum: 1000000000
          default: 1
        after:
          type: array
          items:
            type: string
            maxLength: 200
          default: []
        status:
          $ref: '#/components/schemas/OrderStatus'
          default: open
        early_weight:
          type: number
          minimum: 0
          maximum: 1000000000
          default: 0
          description: What finishing before `due` costs, as `weight` does after.
        materials:
          type: array
          items:
            $ref: '#/components/schemas/Material'
          default: []
        shortfall:
          $ref: '#/components/schemas/Shortfall'
          default: make_up
          description: Whether pieces lost as scrap are made again.
        unit:
          type: string
          maxLength: 20
          default: ''
          description: Of its quantities, which are converted to the job type's unit.
        family:
          type: string
          maxLength: 200
          default: ''
          description: 'For changeovers and batches. Empty: the job type''s.'
        routes:
          type: array
          items:
            $ref: '#/components/schemas/OwnRoute'
          default: []
          description: Its own, in place of its job type's.
        to_stock:
          type: boolean
          default: false
          description: Its good pieces go into its item's stock, for other orders
            to take.
        customer:
          type: string
          maxLength: 200
          default: ''
        sales_order:
          type: string
          maxLength: 200
          default: ''
        notes:
          type: string
          maxLength: 10000
          default: ''
        erp_id:
          type: string
          maxLength: 200
          default: ''
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
        promised:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: The date of an accepted quote, which replans defend.
        is_proposed:
          type: boolean
          default: false
          description: A run added it, and it follows its parents until it is begun.
        parents:
          type: array
          items:
            type: string
            maxLength: 200
          default: []
          description: The orders for which a run added it.
        version:
          type: integer
          description: Goes up with each change.
        created_at:
          type: string
          format: date-time
        updated_at:
          type: string
          format: date-time
        updated_by:
          anyOf:
          - type: string
          - type: 'null'
        planned_start:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: In the published schedule.
        planned_finish:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: In the published schedule.
        finished_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: When it became done.
      required:
      - reference
      - job_type
      - quantity
      - completed_quantity
      - lot_size
      - release
      - due
      - weight
      - after
      - status
      - early_weight
      - materials
      - shortfall
      - unit
      - family
      - routes
      - to_stock
      - customer
      - sales_order
      - notes
      - erp_id
      - promised
      - is_proposed
      - parents
      - version
      - created_at
      - updated_at
      - updated_by
      - planned_start
      - planned_finish
      - finished_at
      description: Only open orders are scheduled. A due date without a time is the
        end of that day.
      examples:
      - reference: WH/MO/00012
        job_type: bracket
        quantity: 120
        lot_size: 50
        due: '2027-03-05T16:00:00+01:00'
        weight: 2
        planned_start: '2027-03-01T11:00:00+01:00'
        planned_finish: '2027-03-02T13:30:00+01:00'
        completed_quantity: 0
        shortfall: make_up
        release: null
        after: []
        status: open
        early_weight: 0
        materials:
        - step_number: 20
          at: '2027-03-02T08:00:00+01:00'
          route: null
          name: Inserts
        unit: ''
        family: ''
        routes: []
        to_stock: false
        customer: Harbour Pumps
        sales_order: S00042
        notes: ''
        erp_id: ''
        promised: null
        is_proposed: false
        parents: []
        finished_at: null
        version: 1
        created_at: '2027-02-26T10:15:00+01:00'
        updated_at: '2027-02-26T10:15:00+01:00'
        updated_by: admin
    OrderChange:
      type: object
      properties:
        reference:
          type: string
          maxLength: 200
        job_type:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          description: Null for a one-off, with `routes`.
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
        completed_quantity:
          type: number
          minimum: 0
          maximum: 1000000000
        lot_size:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
        release:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        due:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        weight:
          type: number
          minimum: 0
          maximum: 1000000000
        after:
          type: array
          items:
            type: string
            maxLength: 200
        status:
          $ref: '#/components/schemas/OrderStatusInput'
        early_weight:
          type: number
          minimum: 0
          maximum: 1000000000
          description: What finishing before `due` costs, as `weight` does after.
        materials:
          type: array
          items:
            $ref: '#/components/schemas/MaterialInput'
        shortfall:
          $ref: '#/components/schemas/ShortfallInput'
          description: Whether pieces lost as scrap are made again.
        unit:
          type: string
          maxLength: 20
          description: Of its quantities, which are converted to the job type's unit.
        family:
          type: string
          maxLength: 200
          description: 'For changeovers and batches. Empty: the job type''s.'
        routes:
          type: array
          items:
            $ref: '#/components/schemas/OwnRouteInput'
          description: Its own, in place of its job type's.
        to_stock:
          type: boolean
          description: Its good pieces go into its item's stock, for other orders
            to take.
        customer:
          type: string
          maxLength: 200
        sales_order:
          type: string
          maxLength: 200
        notes:
          type: string
          maxLength: 10000
        erp_id:
          type: string
          maxLength: 200
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
        promised:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: The date of an accepted quote, which replans defend.
        is_proposed:
          type: boolean
          description: A run added it, and it follows its parents until it is begun.
        parents:
          type: array
          items:
            type: string
            maxLength: 200
          description: The orders for which a run added it.
      additionalProperties: false
      examples:
      - status: cancelled
    OrderDelays:
      type: object
      properties:
        order:
          type: string
        delays:
          type: array
          items:
            $ref: '#/components/schemas/Delay'
          description: Longest first.
        reasons:
          type: array
          items:
            $ref: '#/components/schemas/Reason'
          description: The cause that binds, followed through other orders to its
            root.
      required:
      - order
      - delays
      - reasons
      description: Where the time goes from a run's start to an order's finish.
    OrderInput:
      type: object
      properties:
        reference:
          type: string
          maxLength: 200
        job_type:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          description: Null for a one-off, with `routes`.
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
        completed_quantity:
          type: number
          minimum: 0
          maximum: 1000000000
          default: 0
        lot_size:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          default: null
        release:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
        due:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
        weight:
          type: number
          minimum: 0
          maximum: 1000000000
          default: 1
        after:
          type: array
          items:
            type: string
            maxLength: 200
          default: []
        status:
          $ref: '#/components/schemas/OrderStatusInput'
          default: open
        early_weight:
          type: number
          minimum: 0
          maximum: 1000000000
          default: 0
          description: What finishing before `due` costs, as `weight` does after.
        materials:
          type: array
          items:
            $ref: '#/components/schemas/MaterialInput'
          default: []
        shortfall:
          $ref: '#/components/schemas/ShortfallInput'
          default: make_up
          description: Whether pieces lost as scrap are made again.
        unit:
          type: string
          maxLength: 20
          default: ''
          description: Of its quantities, which are converted to the job type's unit.
        family:
          type: string
          maxLength: 200
          default: ''
          description: 'For changeovers and batches. Empty: the job type''s.'
        routes:
          type: array
          items:
            $ref: '#/components/schemas/OwnRouteInput'
          default: []
          description: Its own, in place of its job type's.
        to_stock:
          type: boolean
          default: false
          description: Its good pieces go into its item's stock, for other orders
            to take.
        customer:
          type: string
          maxLength: 200
          default: ''
        sales_order:
          type: string
          maxLength: 200
          default: ''
        notes:
          type: string
          maxLength: 10000
          default: ''
        erp_id:
          type: string
          maxLength: 200
          default: ''
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
        promised:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: The date of an accepted quote, which replans defend.
        is_proposed:
          type: boolean
          default: false
          description: A run added it, and it follows its parents until it is begun.
        parents:
          type: array
          items:
            type: string
            maxLength: 200
          default: []
          description: The orders for which a run added it.
      required:
      - reference
      - job_type
      - quantity
      additionalProperties: false
      examples:
      - reference: WH/MO/00012
        job_type: bracket
        quantity: 120
        lot_size: 50
        due: '2027-03-05T16:00:00+01:00'
        weight: 2
    OrderPromises:
      type: object
      properties:
        order:
          type: string
        promises:
          type: array
          items:
            $ref: '#/components/schemas/Promise'
          description: Oldest first.
      required:
      - order
      - promises
      description: What each published schedule said about an order.
    OrderStatus:
      description: Only open orders are scheduled.
      enum:
      - open
      - on_hold
      - done
      - cancelled
      type: string
    OrderStatusInput:
      description: Only open orders are scheduled.
      enum:
      - open
      - on_hold
      - done
      - cancelled
      type: string
    OrderUpsert:
      type: object
      properties:
        reference:
          type: string
          maxLength: 200
        job_type:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          description: Null for a one-off, with `routes`.
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
        completed_quantity:
          type: number
          minimum: 0
          maximum: 1000000000
        lot_size:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
        release:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        due:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        weight:
          type: number
          minimum: 0
          maximum: 1000000000
        after:
          type: array
          items:
            type: string
            maxLength: 200
        status:
          $ref: '#/components/schemas/OrderStatusInput'
        early_weight:
          type: number
          minimum: 0
          maximum: 1000000000
          description: What finishing before `due` costs, as `weight` does after.
        materials:
          type: array
          items:
            $ref: '#/components/schemas/MaterialInput'
        shortfall:
          $ref: '#/components/schemas/ShortfallInput'
          description: Whether pieces lost as scrap are made again.
        unit:
          type: string
          maxLength: 20
          description: Of its quantities, which are converted to the job type's unit.
        family:
          type: string
          maxLength: 200
          description: 'For changeovers and batches. Empty: the job type''s.'
        routes:
          type: array
          items:
            $ref: '#/components/schemas/OwnRouteInput'
          description: Its own, in place of its job type's.
        to_stock:
          type: boolean
          description: Its good pieces go into its item's stock, for other orders
            to take.
        customer:
          type: string
          maxLength: 200
        sales_order:
          type: string
          maxLength: 200
        notes:
          type: string
          maxLength: 10000
        erp_id:
          type: string
          maxLength: 200
          description: The ERP's own id for it, which no other of its kind in the
            plant has.
        promised:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: The date of an accepted quote, which replans defend.
        is_proposed:
          type: boolean
          description: A run added it, and it follows its parents until it is begun.
        parents:
          type: array
          items:
            type: string
            maxLength: 200
          description: The orders for which a run added it.
      additionalProperties: false
      required:
      - reference
      examples:
      - reference: WH/MO/00012
        job_type: bracket
        quantity: 120
        lot_size: 50
        due: '2027-03-05T16:00:00+01:00'
        weight: 2
    Overtime:
      type: object
      properties:
        day:
          type: string
          format: date
        start:
          type: string
          pattern: ^[0-2][0-9]:[0-5][0-9](:[0-5][0-9])?$
        end:
          type: string
          pattern: ^[0-2][0-9]:[0-5][0-9](:[0-5][0-9])?$
        replaces_shifts:
          type: boolean
          default: false
          description: The usual shifts of that day are not worked.
        reason:
          type: string
          maxLength: 200
          default: ''
      required:
      - day
      - start
      - end
      - replaces_shifts
      - reason
      description: Working hours on one date, holiday or not. Unless they end after
        they start, they end on the next day.
    OvertimeInput:
      type: object
      properties:
        day:
          type: string
          format: date
        start:
          type: string
          pattern: ^[0-2][0-9]:[0-5][0-9](:[0-5][0-9])?$
        end:
          type: string
          pattern: ^[0-2][0-9]:[0-5][0-9](:[0-5][0-9])?$
        replaces_shifts:
          type: boolean
          default: false
          description: The usual shifts of that day are not worked.
        reason:
          type: string
          maxLength: 200
          default: ''
      required:
      - day
      - start
      - end
      description: Working hours on one date, holiday or not. Unless they end after
        they start, they end on the next day.
      additionalProperties: false
    OvertimePeriod:
      type: object
      properties:
        day:
          type: string
          format: date
        start:
          type: string
          pattern: ^[0-2][0-9]:[0-5][0-9](:[0-5][0-9])?$
        end:
          type: string
          pattern: ^[0-2][0-9]:[0-5][0-9](:[0-5][0-9])?$
        replaces_shifts:
          type: boolean
          default: false
          description: The usual shifts of that day are not worked.
        reason:
          type: string
          maxLength: 200
          default: ''
        machine:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
        calendar:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
        person:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
        id:
          type: integer
      required:
      - day
      - start
      - end
      - replaces_shifts
      - reason
      - machine
      - calendar
      - person
      - id
    OvertimePeriodInput:
      type: object
      properties:
        day:
          type: string
          format: date
        start:
          type: string
          pattern: ^[0-2][0-9]:[0-5][0-9](:[0-5][0-9])?$
        end:
          type: string
          pattern: ^[0-2][0-9]:[0-5][0-9](:[0-5][0-9])?$
        replaces_shifts:
          type: boolean
          default: false
          description: The usual shifts of that day are not worked.
        reason:
          type: string
          maxLength: 200
          default: ''
        machine:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
        calendar:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
        person:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
      required:
      - day
      - start
      - end
      description: Working hours on one date, of one machine or person, or of all
        that follow one calendar.
      additionalProperties: false
      examples:
      - machine: mill
        day: '2027-03-06'
        start: 06:00
        end: '12:00'
    OwnRoute:
      type: object
      properties:
        name:
          type: string
          maxLength: 200
          default: ''
        any_order:
          type: boolean
          default: false
        steps:
          type: array
          items:
            $ref: '#/components/schemas/Step'
          minItems: 1
        lot:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          default: null
          description: This lot takes the route, and no other lot does. From 0.
      required:
      - name
      - any_order
      - steps
      - lot
    OwnRouteInput:
      type: object
      properties:
        name:
          type: string
          maxLength: 200
          default: ''
        any_order:
          type: boolean
          default: false
        steps:
          type: array
          items:
            $ref: '#/components/schemas/StepInput'
          minItems: 1
        lot:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          default: null
          description: This lot takes the route, and no other lot does. From 0.
      required:
      - steps
      additionalProperties: false
    Parameter:
      type: object
      properties:
        name:
          type: string
        kind:
          enum:
          - integer
          - number
          - boolean
          - text
          - list
          type: string
        help:
          type: string
        default: {}
        minimum:
          anyOf:
          - type: number
          - type: 'null'
        choices:
          type: array
          items:
            type: string
      required:
      - name
      - kind
      - help
      - default
      - minimum
      - choices
    Pegging:
      type: object
      properties:
        order:
          type: string
        finish:
          type: string
          format: date-time
        feeds:
          type: array
          items:
            $ref: '#/components/schemas/Feed'
          description: The latest first.
      required:
      - order
      - finish
      - feeds
      description: The stock, deliveries and orders that feed an order.
    Performance:
      type: object
      properties:
        next:
          type: 'null'
        previous:
          type: 'null'
        results:
          type: array
          items:
            $ref: '#/components/schemas/Week'
          description: Oldest first.
      required:
      - next
      - previous
      - results
      description: A list like any other, which always fits on one page.
    Person:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
          default: ''
        calendar:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
          description: 'Null: at any hour.'
        skills:
          type: array
          items:
            type: string
            maxLength: 200
          default: []
        absences:
          type: array
          items:
            $ref: '#/components/schemas/Downtime'
          default: []
        overtime:
          type: array
          items:
            $ref: '#/components/schemas/Overtime'
          default: []
        version:
          type: integer
          description: Goes up with each change.
        created_at:
          type: string
          format: date-time
        updated_at:
          type: string
          format: date-time
        updated_by:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - code
      - name
      - calendar
      - skills
      - absences
      - overtime
      - version
      - created_at
      - updated_at
      - updated_by
      description: Someone whom the plan puts on steps that need one of their skills.
    PersonChange:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
        calendar:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          description: 'Null: at any hour.'
        skills:
          type: array
          items:
            type: string
            maxLength: 200
        absences:
          type: array
          items:
            $ref: '#/components/schemas/DowntimeInput'
        overtime:
          type: array
          items:
            $ref: '#/components/schemas/OvertimeInput'
      additionalProperties: false
      examples:
      - absences:
        - start: '2027-03-08T06:00:00+01:00'
          reason: Sick
    PersonInput:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
          default: ''
        calendar:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
          description: 'Null: at any hour.'
        skills:
          type: array
          items:
            type: string
            maxLength: 200
          default: []
        absences:
          type: array
          items:
            $ref: '#/components/schemas/DowntimeInput'
          default: []
        overtime:
          type: array
          items:
            $ref: '#/components/schemas/OvertimeInput'
          default: []
      required:
      - code
      additionalProperties: false
      examples:
      - code: P-17
        name: Late turner
        calendar: days
        skills:
        - turning
        - setting
    PersonUpsert:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
        calendar:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          description: 'Null: at any hour.'
        skills:
          type: array
          items:
            type: string
            maxLength: 200
        absences:
          type: array
          items:
            $ref: '#/components/schemas/DowntimeInput'
        overtime:
          type: array
          items:
            $ref: '#/components/schemas/OvertimeInput'
      additionalProperties: false
      required:
      - code
      examples:
      - code: P-17
        name: Late turner
        calendar: days
        skills:
        - turning
        - setting
    Pin:
      type: object
      properties:
        id:
          type: integer
        key:
          type: string
          description: The operation's `key` in the schedule.
        order:
          type: string
        lot:
          type: integer
        step_number:
          type: integer
        machine:
          anyOf:
          - type: string
          - type: 'null'
        version:
          type: integer
          description: Goes up with each change.
        created_at:
          type: string
          format: date-time
        updated_at:
          type: string
          format: date-time
        updated_by:
          anyOf:
          - type: string
          - type: 'null'
        route:
          anyOf:
          - type: integer
          - type: 'null'
        unit:
          anyOf:
          - type: integer
          - type: 'null'
        start:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        broken:
          anyOf:
          - type: string
          - type: 'null'
          description: Why it could not hold in a run that started now.
      required:
      - id
      - key
      - order
      - lot
      - step_number
      - machine
      - version
      - created_at
      - updated_at
      - updated_by
      - route
      - unit
      - start
      - broken
      description: Keeps an operation on a route, machine, unit or start through every
        replan. What is null is free.
    PinInput:
      type: object
      properties:
        order:
          type: string
          maxLength: 200
        lot:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
          description: From 0.
        step_number:
          type: integer
          maximum: 1000000000
          minimum: 0
        route:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          default: null
          description: From 0.
        machine:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
        unit:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          default: null
          description: From 0.
        start:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
      required:
      - order
      - step_number
      additionalProperties: false
      examples:
      - order: SO-1
        lot: 0
        step_number: 20
        machine: mill
    PlannedOrder:
      type: object
      properties:
        reference:
          type: string
        job_type:
          type: string
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
        release:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        due:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        planned_start:
          type: string
          format: date-time
        planned_finish:
          type: string
          format: date-time
        late_seconds:
          type: integer
        quantity_unit:
          type: string
          description: Empty for pieces.
        on_time_chance:
          anyOf:
          - type: number
          - type: 'null'
          description: From 0 to 1. Null without a due date, or if times do not vary.
        likely_finish:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: Four plays of the plan in five end by then.
        release_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: It should not be begun sooner.
        proposed:
          type: boolean
          description: A part that the run added. Publishing makes its order.
      required:
      - reference
      - job_type
      - quantity
      - release
      - due
      - planned_start
      - planned_finish
      - late_seconds
      - quantity_unit
      - on_time_chance
      - likely_finish
      - release_at
      - proposed
      description: When a run plans to make an order, beside what was asked for at
        the time.
      examples:
      - reference: WH/MO/00012
        job_type: bracket
        quantity: 120
        due: '2027-03-05T16:00:00+01:00'
        planned_start: '2027-03-01T11:00:00+01:00'
        planned_finish: '2027-03-02T13:30:00+01:00'
        release: null
        late_seconds: 0
        on_time_chance: 0.97
        likely_finish: '2027-03-02T15:10:00+01:00'
        release_at: '2027-03-01T10:00:00+01:00'
        proposed: false
        quantity_unit: ''
    Plant:
      type: object
      properties:
        code:
          type: string
          maxLength: 50
        name:
          type: string
          maxLength: 200
        time_zone:
          type: string
          maxLength: 200
          default: UTC
        tick_seconds:
          type: integer
          maximum: 1000000000
          minimum: 1
          le: 86400
          default: 60
        objective:
          $ref: '#/components/schemas/Objective'
          default: weighted_tardiness
        permutation:
          type: boolean
          default: false
        repeat_cycles:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 1
          - type: 'null'
          default: null
        repeat_setup_seconds:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
        frozen_minutes:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
        setup_weight:
          type: number
          minimum: 0
          maximum: 1000000000
          default: 1
          description: 'Between schedules that are equally late: what changeover time
            counts against the end.'
        spread:
          type: number
          minimum: 0
          maximum: 3
          default: 0.3
          description: 'How much working times vary: their deviation over their mean.'
        start_late:
          type: boolean
          default: false
          description: Orders start no sooner than is safe.
        margin_seconds:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
          description: Aim to finish so long before the due date.
        version:
          type: integer
          description: Goes up with each change.
        created_at:
          type: string
          format: date-time
        updated_at:
          type: string
          format: date-time
        updated_by:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - code
      - name
      - time_zone
      - tick_seconds
      - objective
      - permutation
      - repeat_cycles
      - repeat_setup_seconds
      - frozen_minutes
      - setup_weight
      - spread
      - start_late
      - margin_seconds
      - version
      - created_at
      - updated_at
      - updated_by
      description: A shop that is scheduled as one.
    PlantChange:
      type: object
      properties:
        code:
          type: string
          maxLength: 50
        name:
          type: string
          maxLength: 200
        time_zone:
          type: string
          maxLength: 200
        tick_seconds:
          type: integer
          maximum: 1000000000
          minimum: 1
          le: 86400
        objective:
          $ref: '#/components/schemas/ObjectiveInput'
        permutation:
          type: boolean
        repeat_cycles:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 1
          - type: 'null'
        repeat_setup_seconds:
          type: integer
          maximum: 1000000000
          minimum: 0
        frozen_minutes:
          type: integer
          maximum: 1000000000
          minimum: 0
        setup_weight:
          type: number
          minimum: 0
          maximum: 1000000000
          description: 'Between schedules that are equally late: what changeover time
            counts against the end.'
        spread:
          type: number
          minimum: 0
          maximum: 3
          description: 'How much working times vary: their deviation over their mean.'
        start_late:
          type: boolean
          description: Orders start no sooner than is safe.
        margin_seconds:
          type: integer
          maximum: 1000000000
          minimum: 0
          description: Aim to finish so long before the due date.
      additionalProperties: false
      examples:
      - frozen_minutes: 240
    PlantCopyInput:
      type: object
      properties:
        code:
          type: string
          maxLength: 200
        name:
          type: string
          maxLength: 200
      required:
      - code
      - name
      additionalProperties: false
      examples:
      - code: what-if
        name: With a second mill
    PlantInput:
      type: object
      properties:
        code:
          type: string
          maxLength: 50
        name:
          type: string
          maxLength: 200
        time_zone:
          type: string
          maxLength: 200
          default: UTC
        tick_seconds:
          type: integer
          maximum: 1000000000
          minimum: 1
          le: 86400
          default: 60
        objective:
          $ref: '#/components/schemas/ObjectiveInput'
          default: weighted_tardiness
        permutation:
          type: boolean
          default: false
        repeat_cycles:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 1
          - type: 'null'
          default: null
        repeat_setup_seconds:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
        frozen_minutes:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
        setup_weight:
          type: number
          minimum: 0
          maximum: 1000000000
          default: 1
          description: 'Between schedules that are equally late: what changeover time
            counts against the end.'
        spread:
          type: number
          minimum: 0
          maximum: 3
          default: 0.3
          description: 'How much working times vary: their deviation over their mean.'
        start_late:
          type: boolean
          default: false
          description: Orders start no sooner than is safe.
        margin_seconds:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
          description: Aim to finish so long before the due date.
      required:
      - code
      - name
      additionalProperties: false
      examples:
      - code: east
        name: East works
        time_zone: Europe/Berlin
    Problem:
      type: object
      properties:
        format:
          const: 1
          type: integer
          default: 1
        name:
          type: string
          maxLength: 200
          pattern: ^[^\x00]*$
          default: ''
        objective:
          enum:
          - makespan
          - weighted_tardiness
          - cycle_time
          type: string
          default: makespan
        permutation:
          type: boolean
          default: false
        repeat:
          anyOf:
          - $ref: '#/components/schemas/ProblemRepeat'
          - type: 'null'
          default: null
        machines:
          type: array
          items:
            $ref: '#/components/schemas/ProblemMachine'
        job_types:
          type: array
          items:
            $ref: '#/components/schemas/ProblemJobType'
        orders:
          type: array
          items:
            $ref: '#/components/schemas/ProblemOrder'
        items:
          type: array
          items:
            $ref: '#/components/schemas/ProblemItem'
          default: []
        fixed:
          type: array
          items:
            $ref: '#/components/schemas/ProblemPin'
          default: []
        started:
          type: array
          items:
            $ref: '#/components/schemas/ProblemStarted'
          default: []
        setup_weight:
          type: number
          default: 0
        previous:
          anyOf:
          - $ref: '#/components/schemas/ProblemPrevious'
          - type: 'null'
          default: null
        spread:
          type: number
          default: 0
        start_late:
          type: boolean
          default: false
        margin:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        source:
          type: object
          additionalProperties: true
      required:
      - machines
      - job_types
      - orders
    ProblemDelivery:
      type: object
      properties:
        at:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        quantity:
          type: number
        key:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: -9007199254740992
          - type: 'null'
          default: null
        name:
          type: string
          maxLength: 200
          pattern: ^[^\x00]*$
          default: ''
        proposed:
          type: boolean
          default: false
      required:
      - at
      - quantity
    ProblemDeliveryInput:
      type: object
      properties:
        at:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        quantity:
          type: number
        key:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: -9007199254740992
          - type: 'null'
          default: null
        name:
          type: string
          maxLength: 200
          pattern: ^[^\x00]*$
          default: ''
        proposed:
          type: boolean
          default: false
      required:
      - at
      - quantity
      additionalProperties: false
    ProblemDetails:
      type: object
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
        detail:
          type: string
        errors:
          type: array
          items:
            $ref: '#/components/schemas/Fault'
          default: []
          description: 'With 400: every bad field and row, or a file''s first.'
        error_count:
          type: integer
          default: 0
          description: 'With a refused file: how many faults it has.'
        error_groups:
          type: array
          items:
            $ref: '#/components/schemas/FaultGroup'
          default: []
          description: 'With a refused file: its faults by kind.'
        reasons:
          type: array
          items:
            type: string
          default: []
          description: 'With 409: what uses the record, or the pins that cannot hold.'
      required:
      - type
      - title
      - status
      - detail
      description: An RFC 9457 problem document.
      examples:
      - type: about:blank
        title: Bad Request
        status: 400
        detail: 'row 2, quantity: This must be at least 1.'
        errors:
        - index: 2
          field: quantity
          message: This must be at least 1.
    ProblemFlow:
      type: object
      properties:
        item:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        per_lot:
          type: number
          default: 0
        per_piece:
          type: number
          default: 0
      required:
      - item
      description: What a step takes of an item, or gives.
    ProblemFlowInput:
      type: object
      properties:
        item:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        per_lot:
          type: number
          default: 0
        per_piece:
          type: number
          default: 0
      required:
      - item
      description: What a step takes of an item, or gives.
      additionalProperties: false
    ProblemInput:
      type: object
      properties:
        format:
          const: 1
          type: integer
          default: 1
        name:
          type: string
          maxLength: 200
          pattern: ^[^\x00]*$
          default: ''
        objective:
          enum:
          - makespan
          - weighted_tardiness
          - cycle_time
          type: string
          default: makespan
        permutation:
          type: boolean
          default: false
        repeat:
          anyOf:
          - $ref: '#/components/schemas/ProblemRepeatInput'
          - type: 'null'
          default: null
        machines:
          type: array
          items:
            $ref: '#/components/schemas/ProblemMachineInput'
        job_types:
          type: array
          items:
            $ref: '#/components/schemas/ProblemJobTypeInput'
        orders:
          type: array
          items:
            $ref: '#/components/schemas/ProblemOrderInput'
        items:
          type: array
          items:
            $ref: '#/components/schemas/ProblemItemInput'
          default: []
        fixed:
          type: array
          items:
            $ref: '#/components/schemas/ProblemPinInput'
          default: []
        started:
          type: array
          items:
            $ref: '#/components/schemas/ProblemStartedInput'
          default: []
        setup_weight:
          type: number
          default: 0
        previous:
          anyOf:
          - $ref: '#/components/schemas/ProblemPreviousInput'
          - type: 'null'
          default: null
        spread:
          type: number
          default: 0
        start_late:
          type: boolean
          default: false
        margin:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        source:
          type: object
          additionalProperties: true
      required:
      - machines
      - job_types
      - orders
      additionalProperties: false
    ProblemItem:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        stock:
          type: number
          default: 0
        deliveries:
          type: array
          items:
            $ref: '#/components/schemas/ProblemDelivery'
          default: []
        key:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: -9007199254740992
          - type: 'null'
          default: null
        source:
          type: object
          additionalProperties: true
      required:
      - name
    ProblemItemInput:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        stock:
          type: number
          default: 0
        deliveries:
          type: array
          items:
            $ref: '#/components/schemas/ProblemDeliveryInput'
          default: []
        key:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: -9007199254740992
          - type: 'null'
          default: null
        source:
          type: object
          additionalProperties: true
      required:
      - name
      additionalProperties: false
    ProblemJobType:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        family:
          anyOf:
          - type: string
            minLength: 1
            maxLength: 200
            pattern: ^[^\x00]*$
          - type: 'null'
          default: null
        routes:
          type: array
          items:
            $ref: '#/components/schemas/ProblemRoute'
          minItems: 1
        key:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: -9007199254740992
          - type: 'null'
          default: null
        code:
          anyOf:
          - type: string
            maxLength: 200
            pattern: ^[^\x00]*$
          - type: 'null'
          default: null
        pieces_per_unit:
          type: integer
          maximum: 9007199254740992
          minimum: 1
          default: 1
      required:
      - name
      - routes
    ProblemJobTypeInput:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        family:
          anyOf:
          - type: string
            minLength: 1
            maxLength: 200
            pattern: ^[^\x00]*$
          - type: 'null'
          default: null
        routes:
          type: array
          items:
            $ref: '#/components/schemas/ProblemRouteInput'
          minItems: 1
        key:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: -9007199254740992
          - type: 'null'
          default: null
        code:
          anyOf:
          - type: string
            maxLength: 200
            pattern: ^[^\x00]*$
          - type: 'null'
          default: null
        pieces_per_unit:
          type: integer
          maximum: 9007199254740992
          minimum: 1
          default: 1
      required:
      - name
      - routes
      additionalProperties: false
    ProblemListedLot:
      type: object
      properties:
        pieces:
          type: integer
          maximum: 9007199254740992
          minimum: 1
        routes:
          type: array
          items:
            $ref: '#/components/schemas/ProblemRoute'
          default: []
        number:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
      required:
      - pieces
    ProblemListedLotInput:
      type: object
      properties:
        pieces:
          type: integer
          maximum: 9007199254740992
          minimum: 1
        routes:
          type: array
          items:
            $ref: '#/components/schemas/ProblemRouteInput'
          default: []
        number:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
      required:
      - pieces
      additionalProperties: false
    ProblemMachine:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        capacity:
          type: integer
          maximum: 9007199254740992
          minimum: 1
          default: 1
        blocking:
          type: boolean
          default: false
        downtime:
          type: array
          items:
            type: array
            prefixItems:
            - type: integer
              maximum: 9007199254740992
              minimum: 0
            - type: integer
              maximum: 9007199254740992
              minimum: 0
            minItems: 2
            maxItems: 2
          default: []
        setups:
          type: array
          items:
            $ref: '#/components/schemas/ProblemSetup'
          default: []
        setup_matrix:
          anyOf:
          - $ref: '#/components/schemas/ProblemSetupMatrix'
          - type: 'null'
          default: null
        default_setup:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        last_family:
          anyOf:
          - type: string
            minLength: 1
            maxLength: 200
            pattern: ^[^\x00]*$
          - type: 'null'
          default: null
        batch_size:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 1
          - type: 'null'
          default: null
        skills:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 200
            pattern: ^[^\x00]*$
          default: []
        key:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: -9007199254740992
          - type: 'null'
          default: null
        source:
          type: object
          additionalProperties: true
      required:
      - name
    ProblemMachineInput:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        capacity:
          type: integer
          maximum: 9007199254740992
          minimum: 1
          default: 1
        blocking:
          type: boolean
          default: false
        downtime:
          type: array
          items:
            type: array
            prefixItems:
            - type: integer
              maximum: 9007199254740992
              minimum: 0
            - type: integer
              maximum: 9007199254740992
              minimum: 0
            minItems: 2
            maxItems: 2
          default: []
        setups:
          type: array
          items:
            $ref: '#/components/schemas/ProblemSetupInput'
          default: []
        setup_matrix:
          anyOf:
          - $ref: '#/components/schemas/ProblemSetupMatrixInput'
          - type: 'null'
          default: null
        default_setup:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        last_family:
          anyOf:
          - type: string
            minLength: 1
            maxLength: 200
            pattern: ^[^\x00]*$
          - type: 'null'
          default: null
        batch_size:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 1
          - type: 'null'
          default: null
        skills:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 200
            pattern: ^[^\x00]*$
          default: []
        key:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: -9007199254740992
          - type: 'null'
          default: null
        source:
          type: object
          additionalProperties: true
      required:
      - name
      additionalProperties: false
    ProblemMaterial:
      type: object
      properties:
        step:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        at:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        route:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        name:
          type: string
          maxLength: 200
          pattern: ^[^\x00]*$
          default: ''
      required:
      - step
      - at
    ProblemMaterialInput:
      type: object
      properties:
        step:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        at:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        route:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        name:
          type: string
          maxLength: 200
          pattern: ^[^\x00]*$
          default: ''
      required:
      - step
      - at
      additionalProperties: false
    ProblemNeed:
      type: object
      properties:
        machine:
          type: string
          maxLength: 200
          pattern: ^[^\x00]*$
          default: ''
        skill:
          type: string
          maxLength: 200
          pattern: ^[^\x00]*$
          default: ''
        share:
          type: number
          default: 1
        during:
          anyOf:
          - const: setup
            type: string
          - type: 'null'
          default: null
      description: A share of a further machine, such as a crew or a tool, or of anyone
        who has a skill.
    ProblemNeedInput:
      type: object
      properties:
        machine:
          type: string
          maxLength: 200
          pattern: ^[^\x00]*$
          default: ''
        skill:
          type: string
          maxLength: 200
          pattern: ^[^\x00]*$
          default: ''
        share:
          type: number
          default: 1
        during:
          anyOf:
          - const: setup
            type: string
          - type: 'null'
          default: null
      description: A share of a further machine, such as a crew or a tool, or of anyone
        who has a skill.
      additionalProperties: false
    ProblemOption:
      type: object
      properties:
        machine:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        duration:
          type: number
          default: 0
        per_piece:
          type: number
          default: 0
      required:
      - machine
    ProblemOptionInput:
      type: object
      properties:
        machine:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        duration:
          type: number
          default: 0
        per_piece:
          type: number
          default: 0
      required:
      - machine
      additionalProperties: false
    ProblemOrder:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        job_type:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        quantity:
          type: integer
          maximum: 9007199254740992
          minimum: 1
          default: 1
        lot_size:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 1
          - type: 'null'
          default: null
        lots:
          type: array
          items:
            $ref: '#/components/schemas/ProblemListedLot'
          default: []
        release:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        due:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: -9007199254740992
          - type: 'null'
          default: null
        weight:
          type: number
          default: 1
        after:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 200
            pattern: ^[^\x00]*$
          default: []
        materials:
          type: array
          items:
            $ref: '#/components/schemas/ProblemMaterial'
          default: []
        early_weight:
          type: number
          default: 0
        key:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: -9007199254740992
          - type: 'null'
          default: null
        source:
          type: object
          additionalProperties: true
        proposed:
          type: boolean
          default: false
      required:
      - name
      - job_type
    ProblemOrderInput:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        job_type:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        quantity:
          type: integer
          maximum: 9007199254740992
          minimum: 1
          default: 1
        lot_size:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 1
          - type: 'null'
          default: null
        lots:
          type: array
          items:
            $ref: '#/components/schemas/ProblemListedLotInput'
          default: []
        release:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        due:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: -9007199254740992
          - type: 'null'
          default: null
        weight:
          type: number
          default: 1
        after:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 200
            pattern: ^[^\x00]*$
          default: []
        materials:
          type: array
          items:
            $ref: '#/components/schemas/ProblemMaterialInput'
          default: []
        early_weight:
          type: number
          default: 0
        key:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: -9007199254740992
          - type: 'null'
          default: null
        source:
          type: object
          additionalProperties: true
        proposed:
          type: boolean
          default: false
      required:
      - name
      - job_type
      additionalProperties: false
    ProblemPin:
      type: object
      properties:
        order:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        lot:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        step:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        route:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        machine:
          anyOf:
          - type: string
            minLength: 1
            maxLength: 200
            pattern: ^[^\x00]*$
          - type: 'null'
          default: null
        unit:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        start:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        reason:
          enum:
          - pin
          - move
          - frozen
          type: string
          default: pin
      required:
      - order
      - lot
      - step
    ProblemPinInput:
      type: object
      properties:
        order:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        lot:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        step:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        route:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        machine:
          anyOf:
          - type: string
            minLength: 1
            maxLength: 200
            pattern: ^[^\x00]*$
          - type: 'null'
          default: null
        unit:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        start:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        reason:
          enum:
          - pin
          - move
          - frozen
          type: string
          default: pin
      required:
      - order
      - lot
      - step
      additionalProperties: false
    ProblemPlanned:
      type: object
      properties:
        order:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        lot:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        route:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        step:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        machine:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        unit:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        start:
          type: integer
          maximum: 9007199254740992
          minimum: -9007199254740992
        people:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 200
            pattern: ^[^\x00]*$
          default: []
        turn_lag:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
      required:
      - order
      - lot
      - step
      - machine
      - start
      description: An operation of an earlier plan. Its start is negative if it was
        planned before tick 0.
    ProblemPlannedInput:
      type: object
      properties:
        order:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        lot:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        route:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        step:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        machine:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        unit:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        start:
          type: integer
          maximum: 9007199254740992
          minimum: -9007199254740992
        people:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 200
            pattern: ^[^\x00]*$
          default: []
        turn_lag:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
      required:
      - order
      - lot
      - step
      - machine
      - start
      description: An operation of an earlier plan. Its start is negative if it was
        planned before tick 0.
      additionalProperties: false
    ProblemPrevious:
      type: object
      properties:
        operations:
          type: array
          items:
            $ref: '#/components/schemas/ProblemPlanned'
        horizon:
          type: integer
          maximum: 9007199254740992
          minimum: 1
          default: 1440
        tolerance:
          type: number
          default: 0.05
        has_news:
          anyOf:
          - type: boolean
          - type: 'null'
          default: null
      required:
      - operations
      description: |-
        An earlier plan to start from. It may name lots, steps and machines that no longer exist.

        A solver gives up at most `tolerance`, a share of the objective, to leave it undisturbed. Disturbing an operation
        costs more the sooner it was planned, and little beyond `horizon` ticks.
    ProblemPreviousInput:
      type: object
      properties:
        operations:
          type: array
          items:
            $ref: '#/components/schemas/ProblemPlannedInput'
        horizon:
          type: integer
          maximum: 9007199254740992
          minimum: 1
          default: 1440
        tolerance:
          type: number
          default: 0.05
        has_news:
          anyOf:
          - type: boolean
          - type: 'null'
          default: null
      required:
      - operations
      description: |-
        An earlier plan to start from. It may name lots, steps and machines that no longer exist.

        A solver gives up at most `tolerance`, a share of the objective, to leave it undisturbed. Disturbing an operation
        costs more the sooner it was planned, and little beyond `horizon` ticks.
      additionalProperties: false
    ProblemReason:
      type: object
      properties:
        kind:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        name:
          type: string
          maxLength: 200
          pattern: ^[^\x00]*$
          default: ''
      required:
      - kind
      description: Why a time binds, such as the kind "material" and the name "bearings".
        It changes no rule.
    ProblemReasonInput:
      type: object
      properties:
        kind:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        name:
          type: string
          maxLength: 200
          pattern: ^[^\x00]*$
          default: ''
      required:
      - kind
      description: Why a time binds, such as the kind "material" and the name "bearings".
        It changes no rule.
      additionalProperties: false
    ProblemRepeat:
      type: object
      properties:
        cycles:
          type: integer
          maximum: 9007199254740992
          minimum: 1
        setup:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
      required:
      - cycles
    ProblemRepeatInput:
      type: object
      properties:
        cycles:
          type: integer
          maximum: 9007199254740992
          minimum: 1
        setup:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
      required:
      - cycles
      additionalProperties: false
    ProblemRoute:
      type: object
      properties:
        name:
          anyOf:
          - type: string
            maxLength: 200
            pattern: ^[^\x00]*$
          - type: 'null'
          default: null
        any_order:
          type: boolean
          default: false
        steps:
          type: array
          items:
            $ref: '#/components/schemas/ProblemStep'
          minItems: 1
        position:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
      required:
      - steps
    ProblemRouteInput:
      type: object
      properties:
        name:
          anyOf:
          - type: string
            maxLength: 200
            pattern: ^[^\x00]*$
          - type: 'null'
          default: null
        any_order:
          type: boolean
          default: false
        steps:
          type: array
          items:
            $ref: '#/components/schemas/ProblemStepInput'
          minItems: 1
        position:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
      required:
      - steps
      additionalProperties: false
    ProblemRunning:
      type: object
      properties:
        step:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        machine:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        unit:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        remaining:
          type: integer
          maximum: 9007199254740992
          minimum: 0
      required:
      - step
      - machine
      - remaining
    ProblemRunningInput:
      type: object
      properties:
        step:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        machine:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        unit:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        remaining:
          type: integer
          maximum: 9007199254740992
          minimum: 0
      required:
      - step
      - machine
      - remaining
      additionalProperties: false
    ProblemSetup:
      type: object
      properties:
        from:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        to:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        duration:
          type: integer
          maximum: 9007199254740992
          minimum: 0
      required:
      - from
      - to
      - duration
    ProblemSetupInput:
      type: object
      properties:
        from:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        to:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        duration:
          type: integer
          maximum: 9007199254740992
          minimum: 0
      required:
      - from
      - to
      - duration
      additionalProperties: false
    ProblemSetupMatrix:
      type: object
      properties:
        families:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 200
            pattern: ^[^\x00]*$
        durations:
          type: array
          items:
            type: array
            items:
              type: integer
              maximum: 9007199254740992
              minimum: 0
      required:
      - families
      - durations
      description: A full table of changeovers. `durations[i][j]` leads from `families[i]`
        to `families[j]`.
    ProblemSetupMatrixInput:
      type: object
      properties:
        families:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 200
            pattern: ^[^\x00]*$
        durations:
          type: array
          items:
            type: array
            items:
              type: integer
              maximum: 9007199254740992
              minimum: 0
      required:
      - families
      - durations
      description: A full table of changeovers. `durations[i][j]` leads from `families[i]`
        to `families[j]`.
      additionalProperties: false
    ProblemStarted:
      type: object
      properties:
        order:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        lot:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        route:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        done:
          type: array
          items:
            type: integer
            maximum: 9007199254740992
            minimum: 0
          default: []
        ready:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        by:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        'on':
          anyOf:
          - $ref: '#/components/schemas/ProblemRunning'
          - type: array
            items:
              $ref: '#/components/schemas/ProblemRunning'
          - type: 'null'
          default: []
      required:
      - order
      - lot
    ProblemStartedInput:
      type: object
      properties:
        order:
          type: string
          minLength: 1
          maxLength: 200
          pattern: ^[^\x00]*$
        lot:
          type: integer
          maximum: 9007199254740992
          minimum: 0
        route:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        done:
          type: array
          items:
            type: integer
            maximum: 9007199254740992
            minimum: 0
          default: []
        ready:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        by:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        'on':
          anyOf:
          - $ref: '#/components/schemas/ProblemRunningInput'
          - type: array
            items:
              $ref: '#/components/schemas/ProblemRunningInput'
          - type: 'null'
          default: []
      required:
      - order
      - lot
      additionalProperties: false
    ProblemStep:
      type: object
      properties:
        name:
          anyOf:
          - type: string
            maxLength: 200
            pattern: ^[^\x00]*$
          - type: 'null'
          default: null
        options:
          type: array
          items:
            $ref: '#/components/schemas/ProblemOption'
          minItems: 1
        needs:
          type: array
          items:
            $ref: '#/components/schemas/ProblemNeed'
          default: []
        changeover_needs:
          type: array
          items:
            $ref: '#/components/schemas/ProblemNeed'
          default: []
        pausable:
          type: boolean
          default: true
        wait:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        max_wait:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        after:
          anyOf:
          - type: array
            items:
              type: integer
              maximum: 9007199254740992
              minimum: 0
          - type: 'null'
          default: null
        pieces:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        earliest:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        takes:
          type: array
          items:
            $ref: '#/components/schemas/ProblemFlow'
          default: []
        gives:
          type: array
          items:
            $ref: '#/components/schemas/ProblemFlow'
          default: []
        lag:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        send_ahead:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 1
          - type: 'null'
          default: null
        spread:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        key:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: -9007199254740992
          - type: 'null'
          default: null
        number:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        earliest_reason:
          anyOf:
          - $ref: '#/components/schemas/ProblemReason'
          - type: 'null'
          default: null
      required:
      - options
    ProblemStepInput:
      type: object
      properties:
        name:
          anyOf:
          - type: string
            maxLength: 200
            pattern: ^[^\x00]*$
          - type: 'null'
          default: null
        options:
          type: array
          items:
            $ref: '#/components/schemas/ProblemOptionInput'
          minItems: 1
        needs:
          type: array
          items:
            $ref: '#/components/schemas/ProblemNeedInput'
          default: []
        changeover_needs:
          type: array
          items:
            $ref: '#/components/schemas/ProblemNeedInput'
          default: []
        pausable:
          type: boolean
          default: true
        wait:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        max_wait:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        after:
          anyOf:
          - type: array
            items:
              type: integer
              maximum: 9007199254740992
              minimum: 0
          - type: 'null'
          default: null
        pieces:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        earliest:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        takes:
          type: array
          items:
            $ref: '#/components/schemas/ProblemFlowInput'
          default: []
        gives:
          type: array
          items:
            $ref: '#/components/schemas/ProblemFlowInput'
          default: []
        lag:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        send_ahead:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 1
          - type: 'null'
          default: null
        spread:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        key:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: -9007199254740992
          - type: 'null'
          default: null
        number:
          anyOf:
          - type: integer
            maximum: 9007199254740992
            minimum: 0
          - type: 'null'
          default: null
        earliest_reason:
          anyOf:
          - $ref: '#/components/schemas/ProblemReasonInput'
          - type: 'null'
          default: null
      required:
      - options
      additionalProperties: false
    Progress:
      type: object
      properties:
        id:
          type: integer
        key:
          type: string
          description: The operation's `key` in the schedule.
        order:
          type: string
        lot:
          type: integer
        step_number:
          type: integer
        machine:
          anyOf:
          - type: string
          - type: 'null'
        version:
          type: integer
          description: Goes up with each change.
        created_at:
          type: string
          format: date-time
        updated_at:
          type: string
          format: date-time
        updated_by:
          anyOf:
          - type: string
          - type: 'null'
        state:
          $ref: '#/components/schemas/ProgressState'
          description: 'Only a loaded problem file makes a waiting one: it starts
            from ready_at.'
        route:
          type: integer
        unit:
          type: integer
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
          description: The pieces with which this lot began.
        overrun:
          type: number
          minimum: 0
          maximum: 1000000000
          description: The pieces that a count has found in the lot beyond its `quantity`.
        good_quantity:
          type: number
          minimum: 0
          maximum: 1000000000
          description: So far. Once it is done, the pieces that went on.
        scrap_quantity:
          type: number
          minimum: 0
          maximum: 1000000000
        missing_quantity:
          type: number
          minimum: 0
          maximum: 1000000000
          description: Counted as neither when it was done, and lost as scrap is.
        paused_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        ready_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        started_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        finished_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        remaining_seconds:
          anyOf:
          - type: number
          - type: 'null'
          description: Working time left at `remaining_at`.
        remaining_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
      required:
      - id
      - key
      - order
      - lot
      - step_number
      - machine
      - version
      - created_at
      - updated_at
      - updated_by
      - state
      - route
      - unit
      - quantity
      - overrun
      - good_quantity
      - scrap_quantity
      - missing_quantity
      - paused_at
      - ready_at
      - started_at
      - finished_at
      - remaining_seconds
      - remaining_at
      description: How far an operation has got.
    ProgressInput:
      type: object
      properties:
        order:
          type: string
          maxLength: 200
        lot:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
          description: From 0.
        step_number:
          type: integer
          maximum: 1000000000
          minimum: 0
        route:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          default: null
          description: From 0.
        machine:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
        unit:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          default: null
          description: From 0.
        state:
          enum:
          - started
          - paused
          - done
          type: string
          description: '`started` also resumes, and carries a count.'
        at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: Now, unless given. It may not lie in the future.
        good_quantity:
          anyOf:
          - type: number
            minimum: 0
            maximum: 1000000000
          - type: 'null'
          default: null
          description: The total so far, for this step of this lot.
        scrap_quantity:
          anyOf:
          - type: number
            minimum: 0
            maximum: 1000000000
          - type: 'null'
          default: null
          description: The total so far, for this step of this lot.
        remaining_seconds:
          anyOf:
          - type: number
            minimum: 0
            maximum: 100000000000
          - type: 'null'
          default: null
          description: Working time left at `at`, if not as planned.
      required:
      - order
      - step_number
      - state
      description: The route, machine and unit are those of the published schedule,
        unless given.
      additionalProperties: false
      examples:
      - order: SO-1
        lot: 0
        step_number: 10
        state: done
    ProgressState:
      enum:
      - waiting
      - started
      - paused
      - done
      type: string
    Promise:
      type: object
      properties:
        run:
          type: integer
        published_at:
          type: string
          format: date-time
        due:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        planned_start:
          type: string
          format: date-time
        planned_finish:
          type: string
          format: date-time
        moved_seconds:
          anyOf:
          - type: integer
          - type: 'null'
          description: How much later it finishes than in the schedule before.
      required:
      - run
      - published_at
      - due
      - planned_start
      - planned_finish
      - moved_seconds
    Proposal:
      type: object
      properties:
        kind:
          $ref: '#/components/schemas/ProposalKind'
        item:
          type: string
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
        unit:
          type: string
          description: Empty for pieces.
        needed_at:
          type: string
          format: date-time
        order_by:
          type: string
          format: date-time
          description: The last moment to order it, or to begin making it.
        orders:
          type: array
          items:
            type: string
          description: The orders that it serves.
        reference:
          type: string
          description: The order that makes it. Empty for a purchase.
      required:
      - kind
      - item
      - quantity
      - unit
      - needed_at
      - order_by
      - orders
      - reference
      description: What a run had to add so that every step has its components.
    ProposalKind:
      enum:
      - make
      - buy
      type: string
    Publication:
      type: object
      properties:
        run:
          type: integer
        published_at:
          type: string
          format: date-time
        id:
          type: integer
        published_by:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - run
      - published_at
      - id
      - published_by
      description: From `published_at` until the next publication, `run` was the plant's
        schedule.
    PublishedRun:
      type: object
      properties:
        id:
          type: integer
        number:
          type: integer
          description: Within its plant, as pages show it.
        kind:
          $ref: '#/components/schemas/RunKind'
          description: All but a plan are drafts.
        name:
          type: string
        notes:
          type: string
        state:
          $ref: '#/components/schemas/RunState'
          description: A cancelled run keeps the best schedule that it had found.
        status:
          anyOf:
          - enum:
            - optimal
            - feasible
            - infeasible
            - unknown
            type: string
          - type: 'null'
          description: The result's. There is a schedule if it is optimal or feasible.
        published:
          type: boolean
          description: Whether it is the plant's schedule now.
        progress:
          type: object
          additionalProperties: true
          description: The solver's latest phase, seconds, objective and lower_bound.
        error:
          type: string
          description: Why it failed.
        notices:
          type: array
          items:
            type: string
          description: What was left out of its problem.
        cancel_requested:
          type: boolean
        solver:
          type: string
        objective:
          $ref: '#/components/schemas/Objective'
        time_limit:
          type: number
        seed:
          type: integer
        parameters:
          type: object
          additionalProperties: true
        start:
          type: string
          format: date-time
          description: The instant of tick 0.
        tick_seconds:
          type: integer
        frozen_minutes:
          type: integer
        source:
          anyOf:
          - type: integer
          - type: 'null'
          description: The run whose problem it solves again.
        baseline:
          anyOf:
          - type: integer
          - type: 'null'
          description: 'The run that it revises: the published one, or the one moved
            in.'
        gain_on_offer:
          anyOf:
          - type: number
          - type: 'null'
          description: Nothing was new, so it kept its sequence. Solving it again
            afresh would save this share.
        changes_since:
          type: integer
          description: How many changes to the plant, reports included, it does not
            know.
        afresh:
          type: boolean
        moved_key:
          anyOf:
          - type: string
          - type: 'null'
          description: The operation that was moved, if this run is a move.
        disturbed_operations:
          anyOf:
          - type: integer
          - type: 'null'
          description: How many of the baseline's are now on another machine, or out
            of sequence on their own.
        author:
          anyOf:
          - type: string
          - type: 'null'
        version:
          type: string
          description: The release of Petrishop that solved it.
        created_at:
          type: string
          format: date-time
        started_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        finished_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        objective_value:
          anyOf:
          - type: number
          - type: 'null'
          description: In ticks.
        lower_bound:
          anyOf:
          - type: number
          - type: 'null'
          description: In ticks.
        gap:
          anyOf:
          - type: number
          - type: 'null'
          description: The largest share of the objective that a better schedule could
            save.
        end:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: When its last operation ends.
        order_count:
          type: integer
        operation_count:
          type: integer
        orders_with_due:
          anyOf:
          - type: integer
          - type: 'null'
        late_orders:
          anyOf:
          - type: integer
          - type: 'null'
        orders_at_risk:
          anyOf:
          - type: integer
          - type: 'null'
          description: Planned on time, with a chance below 0.8.
        tardiness_seconds:
          anyOf:
          - type: integer
          - type: 'null'
        makespan_seconds:
          anyOf:
          - type: integer
          - type: 'null'
        setup_seconds:
          anyOf:
          - type: integer
          - type: 'null'
        blocked_seconds:
          anyOf:
          - type: integer
          - type: 'null'
        utilisation:
          anyOf:
          - type: number
          - type: 'null'
        stale:
          type: boolean
          description: Whether the plant has changed since the run read it. If so,
            replan.
        warnings:
          type: array
          items:
            type: string
          description: What it does not know.
      required:
      - id
      - number
      - kind
      - name
      - notes
      - state
      - status
      - published
      - progress
      - error
      - notices
      - cancel_requested
      - solver
      - objective
      - time_limit
      - seed
      - parameters
      - start
      - tick_seconds
      - frozen_minutes
      - source
      - baseline
      - gain_on_offer
      - changes_since
      - afresh
      - moved_key
      - disturbed_operations
      - author
      - version
      - created_at
      - started_at
      - finished_at
      - objective_value
      - lower_bound
      - gap
      - end
      - order_count
      - operation_count
      - orders_with_due
      - late_orders
      - orders_at_risk
      - tardiness_seconds
      - makespan_seconds
      - setup_seconds
      - blocked_seconds
      - utilisation
      - stale
      - warnings
      description: A run that has just been published.
    PublishingInput:
      type: object
      properties:
        drop_moves:
          type: boolean
          default: false
          description: Publish it although that drops moves that were published meanwhile.
      additionalProperties: false
      examples:
      - drop_moves: false
    Quote:
      type: object
      properties:
        id:
          type: integer
        state:
          $ref: '#/components/schemas/RunState'
        error:
          type: string
          description: Why it failed.
        stale:
          type: boolean
          description: Whether something has happened since that its dates do not
            allow for.
        stale_reason:
          type: string
        job_type:
          type: string
        quantity:
          type: number
        release:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        due:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        run:
          type: integer
          description: The published schedule that it is measured against.
        wanted:
          anyOf:
          - $ref: '#/components/schemas/Wanted'
          - type: 'null'
          description: Null without a `due`.
        finish:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: With no other order later than published.
        on_time_chance:
          anyOf:
          - type: number
          - type: 'null'
          description: That it is then finished by `finish`, from 0 to 1.
        likely_finish:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: Four plays in five then end by this.
        rushed_finish:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: If it goes before all work that is not running or held.
        rushed_chance:
          anyOf:
          - type: number
          - type: 'null'
        rushed_likely_finish:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        slips:
          type: array
          items:
            $ref: '#/components/schemas/Slip'
          description: Who would be later if it were rushed, the worst hit first.
        order:
          anyOf:
          - type: string
          - type: 'null'
          description: The order that was made of it.
        draft:
          anyOf:
          - type: integer
          - type: 'null'
          description: The run that holds the quoted schedule, once it is accepted.
        created_at:
          type: string
          format: date-time
        finished_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
      required:
      - id
      - state
      - error
      - stale
      - stale_reason
      - job_type
      - quantity
      - release
      - due
      - run
      - wanted
      - finish
      - on_time_chance
      - likely_finish
      - rushed_finish
      - rushed_chance
      - rushed_likely_finish
      - slips
      - order
      - draft
      - created_at
      - finished_at
      description: When one more order could be finished. It reserves nothing. Its
        dates are null until it has succeeded.
    QuoteOptionInput:
      enum:
      - wanted
      - harmless
      - rushed
      type: string
    QuoteRequestInput:
      type: object
      properties:
        job_type:
          type: string
          maxLength: 200
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
        release:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: When it could start. At once, unless given.
        due:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: The date asked for. It becomes the order's due date.
      required:
      - job_type
      - quantity
      additionalProperties: false
      examples:
      - job_type: bracket
        quantity: 40
    Reason:
      type: object
      properties:
        order:
          type: string
        cause:
          $ref: '#/components/schemas/Cause'
        subject:
          anyOf:
          - type: string
          - type: 'null'
        detail:
          type: string
          description: The item of a part, or the reference of a delivery.
        seconds:
          type: integer
          description: Working time, unless its lot waited for a part, material or
            the like.
        until:
          type: string
          format: date-time
      required:
      - order
      - cause
      - subject
      - detail
      - seconds
      - until
      description: What cost one order the most time.
    Reported:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Progress'
          description: One for each row, as it stands after all of them.
      required:
      - results
    Result:
      type: object
      properties:
        status:
          enum:
          - optimal
          - feasible
          - infeasible
          - unknown
          type: string
        solver:
          type: string
        objective:
          anyOf:
          - type: number
          - type: 'null'
        lower_bound:
          anyOf:
          - type: number
          - type: 'null'
        makespan:
          anyOf:
          - type: integer
          - type: 'null'
        seconds:
          type: number
        operations:
          type: array
          items:
            $ref: '#/components/schemas/ResultOperation'
          description: In firing order.
      required:
      - status
      - solver
      - objective
      - lower_bound
      - makespan
      - seconds
      - operations
      description: The solver's result, in ticks from the run's start. It may have
        further keys.
    ResultOperation:
      type: object
      properties:
        order:
          type: string
        lot:
          type: integer
        route:
          type: integer
        step:
          type: integer
        machine:
          type: string
        unit:
          type: integer
        start:
          type: integer
        end:
          type: integer
        leave:
          type: integer
      required:
      - order
      - lot
      - route
      - step
      - machine
      - unit
      - start
      - end
      - leave
    ReworkInput:
      type: object
      properties:
        lot:
          type: integer
          maximum: 1000000000
          minimum: 0
          default: 0
          description: From 0.
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
          description: How much of the lot needs rework.
        step_numbers:
          type: array
          items:
            type: integer
            maximum: 1000000000
            minimum: 0
          minItems: 1
          description: The steps to do again. The lot has begun them.
        order:
          type: string
          maxLength: 200
      required:
      - quantity
      - step_numbers
      - order
      description: Some pieces of a lot that is under way go through steps again,
        and then the whole lot goes on together.
      additionalProperties: false
      examples:
      - order: SO-2
        lot: 0
        quantity: 1
        step_numbers:
        - 10
    Route:
      type: object
      properties:
        name:
          type: string
          maxLength: 200
          default: ''
        any_order:
          type: boolean
          default: false
        steps:
          type: array
          items:
            $ref: '#/components/schemas/Step'
          minItems: 1
      required:
      - name
      - any_order
      - steps
    RouteInput:
      type: object
      properties:
        name:
          type: string
          maxLength: 200
          default: ''
        any_order:
          type: boolean
          default: false
        steps:
          type: array
          items:
            $ref: '#/components/schemas/StepInput'
          minItems: 1
      required:
      - steps
      additionalProperties: false
    Run:
      type: object
      properties:
        id:
          type: integer
        number:
          type: integer
          description: Within its plant, as pages show it.
        kind:
          $ref: '#/components/schemas/RunKind'
          description: All but a plan are drafts.
        name:
          type: string
        notes:
          type: string
        state:
          $ref: '#/components/schemas/RunState'
          description: A cancelled run keeps the best schedule that it had found.
        status:
          anyOf:
          - enum:
            - optimal
            - feasible
            - infeasible
            - unknown
            type: string
          - type: 'null'
          description: The result's. There is a schedule if it is optimal or feasible.
        published:
          type: boolean
          description: Whether it is the plant's schedule now.
        progress:
          type: object
          additionalProperties: true
          description: The solver's latest phase, seconds, objective and lower_bound.
        error:
          type: string
          description: Why it failed.
        notices:
          type: array
          items:
            type: string
          description: What was left out of its problem.
        cancel_requested:
          type: boolean
        solver:
          type: string
        objective:
          $ref: '#/components/schemas/Objective'
        time_limit:
          type: number
        seed:
          type: integer
        parameters:
          type: object
          additionalProperties: true
        start:
          type: string
          format: date-time
          description: The instant of tick 0.
        tick_seconds:
          type: integer
        frozen_minutes:
          type: integer
        source:
          anyOf:
          - type: integer
          - type: 'null'
          description: The run whose problem it solves again.
        baseline:
          anyOf:
          - type: integer
          - type: 'null'
          description: 'The run that it revises: the published one, or the one moved
            in.'
        gain_on_offer:
          anyOf:
          - type: number
          - type: 'null'
          description: Nothing was new, so it kept its sequence. Solving it again
            afresh would save this share.
        changes_since:
          type: integer
          description: How many changes to the plant, reports included, it does not
            know.
        afresh:
          type: boolean
        moved_key:
          anyOf:
          - type: string
          - type: 'null'
          description: The operation that was moved, if this run is a move.
        disturbed_operations:
          anyOf:
          - type: integer
          - type: 'null'
          description: How many of the baseline's are now on another machine, or out
            of sequence on their own.
        author:
          anyOf:
          - type: string
          - type: 'null'
        version:
          type: string
          description: The release of Petrishop that solved it.
        created_at:
          type: string
          format: date-time
        started_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        finished_at:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
        objective_value:
          anyOf:
          - type: number
          - type: 'null'
          description: In ticks.
        lower_bound:
          anyOf:
          - type: number
          - type: 'null'
          description: In ticks.
        gap:
          anyOf:
          - type: number
          - type: 'null'
          description: The largest share of the objective that a better schedule could
            save.
        end:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          description: When its last operation ends.
        order_count:
          type: integer
        operation_count:
          type: integer
        orders_with_due:
          anyOf:
          - type: integer
          - type: 'null'
        late_orders:
          anyOf:
          - type: integer
          - type: 'null'
        orders_at_risk:
          anyOf:
          - type: integer
          - type: 'null'
          description: Planned on time, with a chance below 0.8.
        tardiness_seconds:
          anyOf:
          - type: integer
          - type: 'null'
        makespan_seconds:
          anyOf:
          - type: integer
          - type: 'null'
        setup_seconds:
          anyOf:
          - type: integer
          - type: 'null'
        blocked_seconds:
          anyOf:
          - type: integer
          - type: 'null'
        utilisation:
          anyOf:
          - type: number
          - type: 'null'
      required:
      - id
      - number
      - kind
      - name
      - notes
      - state
      - status
      - published
      - progress
      - error
      - notices
      - cancel_requested
      - solver
      - objective
      - time_limit
      - seed
      - parameters
      - start
      - tick_seconds
      - frozen_minutes
      - source
      - baseline
      - gain_on_offer
      - changes_since
      - afresh
      - moved_key
      - disturbed_operations
      - author
      - version
      - created_at
      - started_at
      - finished_at
      - objective_value
      - lower_bound
      - gap
      - end
      - order_count
      - operation_count
      - orders_with_due
      - late_orders
      - orders_at_risk
      - tardiness_seconds
      - makespan_seconds
      - setup_seconds
      - blocked_seconds
      - utilisation
      description: One attempt to schedule a plant. Its figures are null until it
        has a schedule.
    RunChanges:
      type: object
      properties:
        baseline:
          type: integer
        disturbed:
          type: array
          items:
            type: string
          description: Keys of the operations on another machine, or out of sequence.
        orders:
          type: array
          items:
            $ref: '#/components/schemas/ChangedOrder'
          description: New orders and those that cross their due date first.
      required:
      - baseline
      - disturbed
      - orders
      description: What a replan or a move changed in the schedule that it revises.
    RunKind:
      description: How a run came about. All but a plan are drafts.
      enum:
      - plan
      - move
      - quote
      - advice
      type: string
    RunLabelChange:
      type: object
      properties:
        name:
          type: string
          maxLength: 200
        notes:
          type: string
          maxLength: 10000
      additionalProperties: false
      examples:
      - name: Week 9
    RunRequestInput:
      type: object
      properties:
        name:
          type: string
          maxLength: 200
          default: ''
        notes:
          type: string
          maxLength: 10000
          default: ''
        solver:
          type: string
          maxLength: 200
          default: auto
        time_limit:
          type: number
          exclusiveMinimum: 0
          default: 10
        seed:
          type: integer
          maximum: 9007199254740992
          minimum: 0
          default: 0
        parameters:
          type: object
          additionalProperties: true
          default: {}
        objective:
          anyOf:
          - $ref: '#/components/schemas/ObjectiveInput'
          - type: 'null'
          default: null
          description: The plant's, unless given.
        start:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: Now, unless given. It is rounded up to a tick.
        frozen_minutes:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          default: null
          description: The plant's, unless given.
        afresh:
          type: boolean
          default: false
          description: Ignore the published schedule, its moves and its frozen window.
        release_pins:
          type: boolean
          default: false
          description: Leave out pins that can no longer hold, instead of refusing.
      additionalProperties: false
      examples:
      - time_limit: 30
    RunState:
      enum:
      - queued
      - running
      - succeeded
      - failed
      - cancelled
      type: string
    ScheduledOperation:
      type: object
      properties:
        key:
          type: string
          description: 'order/lot/step_number: the same in every run, so it can key
            a work order.'
        order:
          type: string
          description: The order's reference.
        job_type:
          type: string
        lot:
          type: integer
          description: From 0.
        route:
          type: integer
          description: From 0.
        step:
          type: integer
          description: Its place in the route, from 0, as in the result file.
        step_number:
          type: integer
          description: 'Its number in the routing: 10, 20, …'
        step_name:
          type: string
        machine:
          type: string
          description: The machine's code.
        unit:
          type: integer
          description: Which of the machine's units, from 0.
        needs:
          type: array
          items:
            type: string
          description: Crews and tools that it also holds.
        quantity:
          type: number
          maximum: 1000000000
          exclusiveMinimum: 0
          description: In this lot, or the part of it that is reworked.
        setup_start:
          type: string
          format: date-time
          description: Equal to `start` when there is no changeover.
        start:
          type: string
          format: date-time
        end:
          type: string
          format: date-time
        leave:
          type: string
          format: date-time
          description: 'When the lot frees the machine: later than `end` on a blocking
            one.'
        working_spans:
          type: array
          items:
            $ref: '#/components/schemas/Span'
          description: From `start` to `end`, without the breaks.
        pinned:
          type: boolean
        running:
          type: boolean
          description: Already under way at the run's start.
        quantity_unit:
          type: string
          description: Empty for pieces.
        people:
          type: array
          items:
            $ref: '#/components/schemas/Stint'
          description: Who works on it and when, if its step needs a skill.
        order_status:
          anyOf:
          - $ref: '#/components/schemas/OrderStatus'
          - type: 'null'
          description: Today's. Null if the order has been deleted.
      required:
      - key
      - order
      - job_type
      - lot
      - route
      - step
      - step_number
      - step_name
      - machine
      - unit
      - needs
      - quantity
      - setup_start
      - start
      - end
      - leave
      - working_spans
      - pinned
      - running
      - quantity_unit
      - people
      - order_status
      description: One step of one lot on one machine. In the present schedule, labels
        follow renames.
    Shift:
      type: object
      properties:
        weekday:
          type: integer
          maximum: 6
          minimum: 0
        start:
          type: string
          pattern: ^[0-2][0-9]:[0-5][0-9](:[0-5][0-9])?$
        end:
          type: string
          pattern: ^[0-2][0-9]:[0-5][0-9](:[0-5][0-9])?$
        week:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          default: null
          description: 'Of the calendar''s rota, from 0. Null: every week.'
        valid_from:
          anyOf:
          - type: string
            format: date
          - type: 'null'
          default: null
          description: The first day on which it may start.
        valid_until:
          anyOf:
          - type: string
            format: date
          - type: 'null'
          default: null
          description: The last day on which it may start.
      required:
      - weekday
      - start
      - end
      - week
      - valid_from
      - valid_until
    ShiftInput:
      type: object
      properties:
        weekday:
          type: integer
          maximum: 6
          minimum: 0
        start:
          type: string
          pattern: ^[0-2][0-9]:[0-5][0-9](:[0-5][0-9])?$
        end:
          type: string
          pattern: ^[0-2][0-9]:[0-5][0-9](:[0-5][0-9])?$
        week:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          default: null
          description: 'Of the calendar''s rota, from 0. Null: every week.'
        valid_from:
          anyOf:
          - type: string
            format: date
          - type: 'null'
          default: null
          description: The first day on which it may start.
        valid_until:
          anyOf:
          - type: string
            format: date
          - type: 'null'
          default: null
          description: The last day on which it may start.
      required:
      - weekday
      - start
      - end
      additionalProperties: false
    Shortfall:
      description: What becomes of the pieces that an order loses as scrap.
      enum:
      - make_up
      - close_short
      type: string
    ShortfallInput:
      description: What becomes of the pieces that an order loses as scrap.
      enum:
      - make_up
      - close_short
      type: string
    Skipped:
      type: object
      properties:
        row:
          type: integer
          maximum: 1000000000
          minimum: 1
        reason:
          type: string
      required:
      - row
      - reason
    Slip:
      type: object
      properties:
        order:
          type: string
        planned_finish:
          type: string
          format: date-time
          description: As published.
        new_finish:
          type: string
          format: date-time
        due:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
      required:
      - order
      - planned_finish
      - new_finish
      - due
    Solver:
      type: object
      properties:
        name:
          type: string
        summary:
          type: string
        features:
          type: array
          items:
            type: string
          description: Everything that it models. A problem with anything else is
            refused.
        requires:
          type: array
          items:
            type: string
        parameters:
          type: array
          items:
            $ref: '#/components/schemas/Parameter'
      required:
      - name
      - summary
      - features
      - requires
      - parameters
    Span:
      type: object
      properties:
        start:
          type: string
          format: date-time
        end:
          type: string
          format: date-time
      required:
      - start
      - end
    Step:
      type: object
      properties:
        number:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          default: null
        name:
          type: string
          maxLength: 200
          default: ''
        pausable:
          type: boolean
          default: true
        wait_seconds:
          type: number
          minimum: 0
          maximum: 100000000000
          default: 0
        needs:
          type: array
          items:
            anyOf:
            - type: string
              maxLength: 200
            - $ref: '#/components/schemas/Need'
          default: []
        options:
          type: array
          items:
            $ref: '#/components/schemas/Option'
          minItems: 1
        max_wait_seconds:
          anyOf:
          - type: number
            minimum: 0
            maximum: 100000000000
          - type: 'null'
          default: null
          description: The next step starts within this time of its end.
        after:
          anyOf:
          - type: array
            items:
              type: integer
              maximum: 1000000000
              minimum: 0
          - type: 'null'
          default: null
          description: 'The numbers of the earlier steps that it waits for. Null:
            the step before.'
        quantity:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          default: null
          description: 'In the route of one lot: it treats only this much of the lot.'
        components:
          type: array
          items:
            $ref: '#/components/schemas/Component'
          default: []
        send_ahead:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          default: null
          description: The next step may start once this quantity is through.
        planned_scrap:
          type: number
          minimum: 0
          exclusiveMaximum: 1
          default: 0
          description: 'The share that it loses: at 0.1, 100 go in for 90 good.'
        spread:
          anyOf:
          - type: number
            minimum: 0
            maximum: 3
          - type: 'null'
          default: null
          description: 'How much its working time varies. Null: as the plant''s.'
        untimed:
          type: boolean
          default: false
          description: Its times are not known yet. Until they are, its orders are
            left out.
        key:
          anyOf:
          - type: integer
            maximum: 2147483647
            minimum: 0
          - type: 'null'
          default: null
          description: 'What the step is known by when it is moved or renumbered.
            Null: that of the stored step with its name, machines or number.'
      required:
      - number
      - name
      - pausable
      - wait_seconds
      - needs
      - options
      - max_wait_seconds
      - after
      - quantity
      - components
      - send_ahead
      - planned_scrap
      - spread
      - untimed
      - key
    StepInput:
      type: object
      properties:
        number:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          default: null
        name:
          type: string
          maxLength: 200
          default: ''
        pausable:
          type: boolean
          default: true
        wait_seconds:
          type: number
          minimum: 0
          maximum: 100000000000
          default: 0
        needs:
          type: array
          items:
            anyOf:
            - type: string
              maxLength: 200
            - $ref: '#/components/schemas/NeedInput'
          default: []
        options:
          type: array
          items:
            $ref: '#/components/schemas/OptionInput'
          minItems: 1
        max_wait_seconds:
          anyOf:
          - type: number
            minimum: 0
            maximum: 100000000000
          - type: 'null'
          default: null
          description: The next step starts within this time of its end.
        after:
          anyOf:
          - type: array
            items:
              type: integer
              maximum: 1000000000
              minimum: 0
          - type: 'null'
          default: null
          description: 'The numbers of the earlier steps that it waits for. Null:
            the step before.'
        quantity:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          default: null
          description: 'In the route of one lot: it treats only this much of the lot.'
        components:
          type: array
          items:
            $ref: '#/components/schemas/ComponentInput'
          default: []
        send_ahead:
          anyOf:
          - type: number
            maximum: 1000000000
            exclusiveMinimum: 0
          - type: 'null'
          default: null
          description: The next step may start once this quantity is through.
        planned_scrap:
          type: number
          minimum: 0
          exclusiveMaximum: 1
          default: 0
          description: 'The share that it loses: at 0.1, 100 go in for 90 good.'
        spread:
          anyOf:
          - type: number
            minimum: 0
            maximum: 3
          - type: 'null'
          default: null
          description: 'How much its working time varies. Null: as the plant''s.'
        untimed:
          type: boolean
          default: false
          description: Its times are not known yet. Until they are, its orders are
            left out.
        key:
          anyOf:
          - type: integer
            maximum: 2147483647
            minimum: 0
          - type: 'null'
          default: null
          description: 'What the step is known by when it is moved or renumbered.
            Null: that of the stored step with its name, machines or number.'
      required:
      - options
      additionalProperties: false
    StepMatchInput:
      type: object
      properties:
        step_number:
          type: integer
          maximum: 1000000000
          minimum: 0
        becomes:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          description: Its number in the job type's route. Null if that has no such
            step.
      required:
      - step_number
      - becomes
      additionalProperties: false
    StepTimes:
      type: object
      properties:
        job_type:
          type: string
        route:
          type: integer
        step_number:
          type: integer
        machine:
          type: string
        lots:
          type: integer
        pieces:
          type: number
          minimum: 0
          maximum: 1000000000
        planned_seconds:
          type: number
        actual_seconds:
          type: integer
          description: Without closed hours, downtime and pauses.
        ratio:
          anyOf:
          - type: number
          - type: 'null'
          description: 'Of actual to planned time: the median of its lots.'
        is_always_off:
          type: boolean
          description: Four in five lots, and three at least, are off by over 10%
            the same way.
      required:
      - job_type
      - route
      - step_number
      - machine
      - lots
      - pieces
      - planned_seconds
      - actual_seconds
      - ratio
      - is_always_off
      description: The lots that one step of a job type has made on one machine, against
        its routing as it is now.
    Stint:
      type: object
      properties:
        person:
          type: string
          description: The person's code.
        start:
          type: string
          format: date-time
        end:
          type: string
          format: date-time
      required:
      - person
      - start
      - end
    Stop:
      type: object
      properties:
        start:
          type: string
          format: date-time
        end:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: Null until further notice.
        reason:
          type: string
          maxLength: 200
          default: ''
        machine:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
        calendar:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
        id:
          type: integer
      required:
      - start
      - end
      - reason
      - machine
      - calendar
      - id
    StopEndInput:
      type: object
      properties:
        end:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: Now, unless given.
      additionalProperties: false
      examples:
      - end: '2027-07-01T13:00:00+02:00'
    StopInput:
      type: object
      properties:
        start:
          type: string
          format: date-time
        end:
          anyOf:
          - type: string
            format: date-time
          - type: 'null'
          default: null
          description: Null until further notice.
        reason:
          type: string
          maxLength: 200
          default: ''
        machine:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
        calendar:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
      required:
      - start
      description: A breakdown or maintenance of one machine, or of all that follow
        one calendar.
      additionalProperties: false
      examples:
      - machine: mill
        start: '2027-03-02T09:00:00+01:00'
        end: '2027-03-02T13:00:00+01:00'
        reason: Spindle
    UploadInput:
      type: object
      properties:
        kind:
          type: string
          maxLength: 200
          description: What the file lists. `plant` is a workbook with a sheet for
            each list.
          enum:
          - calendars
          - machines
          - people
          - items
          - routings
          - bills
          - deliveries
          - orders
          - plant
        file:
          type: string
          format: binary
        dry_run:
          type: boolean
          default: false
          description: Check and count, but store nothing.
        date_order:
          type: string
          maxLength: 200
          description: How to read 03/04/2027.
          enum:
          - dmy
          - mdy
          - ymd
        decimal_mark:
          type: string
          maxLength: 200
          description: How to read 1,250.
          enum:
          - .
          - ','
        duration_unit:
          type: string
          maxLength: 200
          description: The unit of a duration that has none.
          enum:
          - seconds
          - minutes
          - hours
          - days
        clock_durations:
          type: string
          maxLength: 200
          description: How to read a duration of 2:30.
          enum:
          - h:mm
          - m:ss
        shares:
          type: string
          maxLength: 200
          description: How to read a scrap or a spread of 0.5.
          enum:
          - percent
          - fraction
        duration_for:
          type: string
          maxLength: 200
          description: What the duration of an operation from Odoo or ERPNext is for.
          enum:
          - piece
          - bill
        product_setup:
          type: string
          maxLength: 200
          description: How the setup of a product capacity from Odoo counts.
          enum:
          - added
          - instead
        same_step:
          type: string
          maxLength: 200
          description: What rows of a route with one step number are.
          enum:
          - alternatives
          - side_by_side
          - in_turn
        encoding:
          type: string
          maxLength: 200
          description: Of a text file.
          enum:
          - utf-8
          - utf-16-le
          - utf-16-be
          - cp1252
          - cp1250
          - cp1251
          - cp1253
          - cp1254
          - cp1257
          - cp932
          - gb18030
          - cp950
          - cp949
          - cp850
          - mac_roman
        sheet:
          type: string
          maxLength: 200
          default: ''
          description: Of a workbook.
        header_row:
          anyOf:
          - type: integer
            maximum: 1000000000
            minimum: 0
          - type: 'null'
          default: null
          description: From 1, or 0 if the columns are in the template's order.
        columns:
          type: string
          default: null
          description: A JSON object that gives the field for a header, or "" to leave
            that column out.
      required:
      - kind
      - file
      description: |-
        Only `kind` and `file` are needed, unless the answer says that the file is ambiguous.

        The plant keeps the other fields of an import that succeeds, for later files with much the same header.
      additionalProperties: false
      examples:
      - kind: orders
        file: orders.xlsx
        dry_run: true
    Wanted:
      type: object
      properties:
        met:
          type: boolean
          description: Whether it is planned to finish by then.
        finish:
          type: string
          format: date-time
        on_time_chance:
          type: number
          description: That it is finished by `due`, from 0 to 1.
        likely_finish:
          type: string
          format: date-time
          description: Four plays in five end by then.
        slips:
          type: array
          items:
            $ref: '#/components/schemas/Slip'
          description: Who would be later, the worst hit first.
        become_late:
          type: array
          items:
            type: string
          description: Those of them that would then miss their due dates.
      required:
      - met
      - finish
      - on_time_chance
      - likely_finish
      - slips
      - become_late
      description: The answer for the date that was asked for. Other orders give up
        time that they have to spare.
    Webhook:
      type: object
      properties:
        url:
          type: string
          maxLength: 2000
        name:
          type: string
          maxLength: 200
          default: ''
        events:
          type: array
          items:
            $ref: '#/components/schemas/Event'
          minItems: 1
          default:
          - run.finished
          - schedule.published
        plant:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
          description: A plant's code, or null for all.
        active:
          type: boolean
          default: true
        version:
          type: integer
          description: Goes up with each change.
        created_at:
          type: string
          format: date-time
        updated_at:
          type: string
          format: date-time
        updated_by:
          anyOf:
          - type: string
          - type: 'null'
        id:
          type: integer
        secret:
          anyOf:
          - type: string
          - type: 'null'
          description: The key to its signatures. Only the answer that creates it
            has it.
      required:
      - url
      - name
      - events
      - plant
      - active
      - version
      - created_at
      - updated_at
      - updated_by
      - id
      - secret
    WebhookChange:
      type: object
      properties:
        url:
          type: string
          maxLength: 2000
        name:
          type: string
          maxLength: 200
        events:
          type: array
          items:
            $ref: '#/components/schemas/EventInput'
          minItems: 1
        plant:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          description: A plant's code, or null for all.
        active:
          type: boolean
      additionalProperties: false
      examples:
      - active: false
    WebhookInput:
      type: object
      properties:
        url:
          type: string
          maxLength: 2000
        name:
          type: string
          maxLength: 200
          default: ''
        events:
          type: array
          items:
            $ref: '#/components/schemas/EventInput'
          minItems: 1
          default:
          - run.finished
          - schedule.published
        plant:
          anyOf:
          - type: string
            maxLength: 200
          - type: 'null'
          default: null
          description: A plant's code, or null for all.
        active:
          type: boolean
          default: true
      required:
      - url
      additionalProperties: false
      examples:
      - url: https://erp.example.com/petrishop
        events:
        - schedule.published
    Week:
      type: object
      properties:
        monday:
          type: string
          format: date
        orders_finished:
          type: integer
        on_time_share:
          anyOf:
          - type: number
          - type: 'null'
          description: Against the due date.
        promise_kept_share:
          anyOf:
          - type: number
          - type: 'null'
          description: Against the quoted date, or the finish first published.
        seconds_in_shop:
          anyOf:
          - type: number
          - type: 'null'
          description: From an order's first report to its finish, on average.
        work_in_progress:
          type: number
          description: Orders that are begun and not finished, on average over the
            week.
        sure_dates:
          type: integer
          description: Finished orders whose first published schedule gave a `likely_finish`.
        sure_dates_kept:
          type: integer
          description: 'Those that were finished by then: four in five, if the forecast
            is right.'
      required:
      - monday
      - orders_finished
      - on_time_share
      - promise_kept_share
      - seconds_in_shop
      - work_in_progress
      - sure_dates
      - sure_dates_kept
      description: A share is from 0 to 1, and null if no order that it counts was
        finished in that week.
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: From the API tokens page, or the `token` command.
webhooks:
  run.finished:
    post:
      summary: A run has finished
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Message'
      responses:
        '200':
          description: Any 2xx status ends the retries.
  schedule.published:
    post:
      summary: A schedule is published
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Message'
      responses:
        '200':
          description: Any 2xx status ends the retries.

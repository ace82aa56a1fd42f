type: object
additionalProperties: false
required: [points]
properties:
  points: { type: integer, minimum: 100 }

type: object
additionalProperties: false
required: [batches, cells, realisations, photons]
properties:
  batches: { type: integer, minimum: 1, maximum: 10000 }
  cells: { type: integer, minimum: 24, maximum: 256 }
  realisations: { type: integer, minimum: 2, maximum: 100000 }
  photons: { type: integer, minimum: 2, maximum: 100000000 }

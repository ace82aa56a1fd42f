type: object
additionalProperties: false
required: [batches, first_batch, cells, realisations, photons]
properties:
  batches: { type: integer, minimum: 1, maximum: 10000 }
  first_batch: { type: integer, minimum: 0, maximum: 1000000 }
  cells: { type: integer, minimum: 24, maximum: 256 }
  realisations: { type: integer, minimum: 2, maximum: 100000 }
  photons: { type: integer, minimum: 2, maximum: 100000000 }

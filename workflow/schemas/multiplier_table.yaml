type: object
additionalProperties: false
required: [rounds, batches, clouds, steps, checked, points]
properties:
  rounds: { type: integer, minimum: 1, maximum: 20 }
  batches: { type: integer, minimum: 1, maximum: 1000 }
  clouds: { type: integer, minimum: 100, maximum: 100000 }
  # For the configs of release 2. It has no effect, and the run says so.
  quick_steps: { type: integer, minimum: 100, maximum: 100000000 }
  steps: { type: integer, minimum: 100, maximum: 100000000 }
  checked: { type: integer, minimum: 10, maximum: 1000000 }
  points: { type: integer, minimum: 100, maximum: 10000000 }

# JSON Schema of the key `close_coupling` in config/targets/close_coupling.yaml.
type: object
additionalProperties: false
properties:
  basis:
    type: object
    additionalProperties: false
    properties:
      s: &shells
        type: array
        minItems: 3
        maxItems: 3
        problem: "needs three numbers: the smallest exponent, the ratio and the count"
        prefixItems:
          - { type: number, exclusiveMinimum: 0 }
          - { type: number, exclusiveMinimum: 1 }
          - { type: integer, minimum: 1, maximum: 40 }
      p: *shells
      d: *shells
      f: *shells
      g: *shells
  separations:
    type: object
    additionalProperties: false
    properties:
      from: &separation { type: number, exclusiveMinimum: 0, maximum: 1000 }
      to: *separation
      points: { type: integer, minimum: 6, maximum: 10000 }
  extra_states: { type: integer, minimum: -3, maximum: 5 }
  step: { type: number, minimum: 1.0e-4 }
  splitting: { type: number }
  energies:
    type: object
    additionalProperties: false
    properties:
      from: &energy { type: number, exclusiveMinimum: 0, maximum: 10000 } # partial waves grow with it
      to: *energy
      points: { type: integer, minimum: 2, maximum: 100000 }
  job:
    type: object
    additionalProperties: false
    properties:
      separations: { type: integer, minimum: 1, maximum: 10000 }
      energies: { type: integer, minimum: 1, maximum: 100000 }
      minutes: { type: integer, minimum: 1, maximum: 1000000 }
      memory_mb: { type: integer, minimum: 1, maximum: 100000000 }

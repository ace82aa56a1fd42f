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
          - &positive { type: number, exclusiveMinimum: 0 }
          - { type: number, exclusiveMinimum: 1 }
          - &count { type: integer, minimum: 1 }
      p: *shells
      d: *shells
      f: *shells
      g: *shells
  separations:
    type: object
    additionalProperties: false
    properties: { from: *positive, to: *positive, points: { type: integer, minimum: 6 } }
  extra_states: { type: integer, minimum: -3, maximum: 5 }
  step: *positive
  splitting: { type: number }
  energies:
    type: object
    additionalProperties: false
    properties: { from: *positive, to: *positive, points: { type: integer, minimum: 2 } }
  job:
    type: object
    additionalProperties: false
    properties: { separations: *count, energies: *count, minutes: *count, memory_mb: *count }

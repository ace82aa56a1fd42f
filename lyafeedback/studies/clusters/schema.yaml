# JSON Schema of the config key `clusters`. The $defs are in workflow/schemas/config.yaml.
type: object
additionalProperties: false
in_scenarios: true
properties:
  catalogues: { type: object, additionalProperties: { $ref: "#/$defs/file" } }
  birth_cloud: { $ref: "#/$defs/cloud" }
  multipliers: { type: array, maxItems: 20, items: { $ref: "#/$defs/positive" } }
  ranges:
    type: object
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      required: [radius, sigma]
      properties:
        radius: { $ref: "#/$defs/span" }
        sigma: { $ref: "#/$defs/span" }

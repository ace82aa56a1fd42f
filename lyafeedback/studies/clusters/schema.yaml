# JSON Schema of the config key `clusters`. The $defs are in workflow/schemas/config.yaml.
type: object
additionalProperties: false
in_scenarios: true
properties:
  catalogues: { type: object, additionalProperties: { $ref: "#/$defs/file" } }
  birth_cloud: { type: [object, "null"], physics: cloud, additionalProperties: { type: [number, string] } }
  unknown:
    type: object
    additionalProperties: false
    properties: { radius: { $ref: "#/$defs/positive" }, metallicity: { type: number, minimum: 0 } }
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

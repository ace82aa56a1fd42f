# JSON Schema of the config key `sensitivity`. The $defs are in workflow/schemas/config.yaml.
type: object
additionalProperties: false
properties:
  density: { $ref: "#/$defs/axis" }
  temperature: { $ref: "#/$defs/axis" }
  molecular_fractions:
    type: array
    minItems: 1
    maxItems: 10
    uniqueItems: true
    items: { type: number, minimum: 0, exclusiveMaximum: 0.5 }
  ionised_fraction: { type: number, minimum: 0, exclusiveMaximum: 1 }
  cloud:
    $ref: "#/$defs/gas"
    properties:
      temperature: { $ref: "#/$defs/set_by_the_plane" }

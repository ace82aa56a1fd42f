# JSON Schema of the config key `dispersal`. The $defs are in config.yaml.
type: object
additionalProperties: false
in_scenarios: true
properties:
  cloud:
    type: object
    physics: star_forming_cloud
    additionalProperties: false
    properties:
      temperature: &value { type: [number, string] }
      hii_temperature: *value
      dust_survival: *value
      open_fraction: *value
      mach: *value
      driving: *value
  radius: { $ref: "#/$defs/positive" }
  sigma_cloud: { $ref: "#/$defs/axis" }
  metallicity: { $ref: "#/$defs/axis" }
  metallicities: { type: array, minItems: 1, maxItems: 6, items: { type: number, minimum: 0 } }
  history:
    type: object
    additionalProperties: false
    properties:
      mass: { $ref: "#/$defs/positive" }
      radius: { $ref: "#/$defs/positive" }
      metallicity: { type: number, minimum: 0 }
      efficiency: { type: [number, "null"], exclusiveMinimum: 0, exclusiveMaximum: 1 }

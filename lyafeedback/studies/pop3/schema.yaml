# JSON Schema of the config key `pop3`. The $defs are in workflow/schemas/config.yaml.
type: object
additionalProperties: false
in_scenarios: { $ref: "#/$defs/only_the_cloud" }
properties:
  density: { $ref: "#/$defs/axis" }
  molecular_fraction: { $ref: "#/$defs/axis", properties: { to: { exclusiveMaximum: 0.5 } } }
  cloud: { $ref: "#/$defs/gas" }

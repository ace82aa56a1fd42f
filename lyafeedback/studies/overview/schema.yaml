# JSON Schema of the config key `overview`. The $defs are in workflow/schemas/config.yaml.
type: object
additionalProperties: false
in_scenarios: { $ref: "#/$defs/only_the_cloud" }
properties:
  metallicity: { $ref: "#/$defs/axis" }
  column_HI: { $ref: "#/$defs/axis" }
  cloud:
    $ref: "#/$defs/cloud"
    properties:
      column_HI: { $ref: "#/$defs/set_by_the_plane" }
      dust_to_gas: { $ref: "#/$defs/set_by_the_plane" }
  hii_region:
    type: [object, "null"]
    physics: cloud
    additionalProperties: false
    required: [cavity_column, cavity]
    properties: { cavity_column: true, cavity: true, open_fraction: true }
  regions:
    type: object
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      required: [metallicity, column_HI]
      properties:
        metallicity: { $ref: "#/$defs/span" }
        column_HI: { $ref: "#/$defs/span" }

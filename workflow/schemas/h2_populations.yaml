# JSON Schema of the key `h2_populations` in config/targets/h2_populations.yaml.
type: object
additionalProperties: false
properties:
  decays: &needed { $ref: "#/$defs/file", type: object }
  H: *needed
  He: { $ref: "#/$defs/file" }
  levels: { $ref: "#/$defs/file" }

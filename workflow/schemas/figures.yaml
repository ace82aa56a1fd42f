# JSON Schema of the config key `figures`.
type: object
physics: figures
additionalProperties: false
properties:
  width:
    type: [number, object, "null"]
    additionalProperties: { type: [number, "null"] }
  footnote: { type: boolean }
  formats: { type: array, maxItems: 3, uniqueItems: true, items: { enum: [png, pdf, svg] } }
  style: { type: [string, "null"], minLength: 1 }
  matplotlibrc: { type: boolean }

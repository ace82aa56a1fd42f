# JSON Schema of config/config.yaml. `problem` replaces the validator's own wording, and
# `physics` names a check in lyafeedback/config/checks.py. The studies' keys are in their folders.
type: object
additionalProperties: false
properties:
  atomic_data: { enum: [default, nebrin2025] }
  method: { enum: [table, transfer, series, fit] }

  cross_sections:
    type: object
    additionalProperties: false
    properties:
      each partner:
        type: [object, "null"]
        additionalProperties: false
        properties:
          <<: &file_keys
            file: { type: string, minLength: 1 }
            url: { type: string, pattern: "^https?://", problem: must start with http:// or https:// }
            sha256: { type: string, pattern: "^[0-9a-f]{64}$", problem: must be 64 lower-case hex digits }
            source: { type: string }
            columns: { type: object, additionalProperties: { type: [string, integer, "null"] } }
            units: { type: object, additionalProperties: { type: string } }
            log10: { type: array, maxItems: 100, items: { type: string } }
            sheet: { type: [string, integer] }
            decimal: { enum: [".", ","] }
            encoding: { type: string }
          energy_unit: { type: string }
          area_unit: { type: string }
          frame: { type: string }
          block: { type: [string, integer] }
          below: &end { enum: [constant, power_law, zero] }
          above: *end
          scale: { type: number, minimum: 0 }
          power_law:
            type: object
            additionalProperties: false
            required: [area, beta]
            properties:
              area: &quantity { type: [number, string], minimum: 0 }
              beta: { type: number, exclusiveMaximum: 4 }
              speed: *quantity
              measured: &pair { type: array, minItems: 2, maxItems: 2, items: { type: number, minimum: 0 } }
          rate_table:
            type: object
            additionalProperties: false
            properties: { <<: *file_keys, below: *end, above: *end }
            allOf: &names_a_file
              - anyOf: [required: [file], required: [url]]
                problem: needs a file or a url
              - &checksummed
                dependentRequired: { url: [sha256] }
        allOf:
          - *checksummed
          - anyOf:
              - propertyNames: { enum: [scale] }
              - { required: [power_law], propertyNames: { enum: [power_law, scale, source] } }
              - { required: [rate_table], propertyNames: { enum: [rate_table, scale] } }
              - anyOf: [required: [file], required: [url]]
                propertyNames: { not: { enum: [power_law, rate_table] } }
            problem: needs just one of a file (or url) with its options, a power_law and a rate_table

  h2:
    type: object
    additionalProperties: false
    properties:
      levels: &file
        type: [object, "null"]
        additionalProperties: false
        properties: *file_keys
        allOf: *names_a_file
      lines: *file
      populations: *file
      ortho_to_para: { type: [number, "null"], minimum: 0 }

  dust:
    type: object
    physics: dust
    additionalProperties: false
    properties: { <<: *file_keys, model: { type: string }, kappa_abs: *quantity }
    allOf:
      - *checksummed
      - anyOf:
          - { required: [model], maxProperties: 1 }
          - { required: [kappa_abs], propertyNames: { enum: [kappa_abs, source] } }
          - anyOf: [required: [file], required: [url]]
            propertyNames: { not: { enum: [model, kappa_abs] } }
        problem: needs just one of a model, a kappa_abs, and a file (or url) with its options

  raman:
    type: [object, "null"]
    additionalProperties: false
    properties: { <<: *file_keys, cross_section: *quantity }
    allOf:
      - *checksummed
      - anyOf:
          - { required: [cross_section], propertyNames: { enum: [cross_section, source] } }
          - anyOf: [required: [file], required: [url]]
            propertyNames: { not: { const: cross_section } }
        problem: needs either a cross_section, or a file (or url) with its options

  stars:
    type: object
    physics: stars
    additionalProperties: false
    properties:
      population: { type: string }
      lyc_escape_fraction: { type: number }
      lya_per_recombination: { type: number }
      bound_efficiency: { type: number }
      light_to_mass: { type: [number, string, "null"] }
      ionising_rate: { type: [number, string, "null"] }

  colt:
    type: [object, "null"]
    additionalProperties: false
    properties: { folder: { type: string }, download: { type: boolean } }
    allOf: [{ maxProperties: 1, problem: needs either a folder or download }]

  scenarios:
    type: object
    propertyNames:
      pattern: "^[A-Za-z0-9][A-Za-z0-9_.+-]*$"
      problem: "a scenario's name may hold only letters, digits and _ . + -"
    # The values are checked once they are merged with the baseline.
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        atomic_data: true
        method: true
        cross_sections: true
        h2: true
        dust: true
        raman: true
        stars: true

# What the studies' schemas share.
$defs:
  file: *file
  positive: &positive { type: number, exclusiveMinimum: 0 }
  span: { type: array, minItems: 2, maxItems: 2, items: *positive }
  axis:
    type: object
    physics: axis
    additionalProperties: false
    properties:
      from: *positive
      to: *positive
      points: { type: integer, minimum: 2, maximum: 1000 }
  cloud: &cloud { type: object, physics: cloud, additionalProperties: { type: [number, string] } }
  set_by_the_plane: &set_by_the_plane { not: {}, problem: is set by this plane's axes and fractions }
  # A cloud whose chemistry comes from a plane's axes.
  gas:
    <<: *cloud
    properties:
      column_H2: *set_by_the_plane
      column_HII: *set_by_the_plane
      density_HI: *set_by_the_plane
      density_HeI: *set_by_the_plane
      density_H2: *set_by_the_plane
      density_HII: *set_by_the_plane
  # In a scenario a plane's axes stay, so that the comparison is point by point.
  only_the_cloud: { type: object, additionalProperties: false, properties: { cloud: true } }

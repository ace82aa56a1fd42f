# JSON Schema of the key `montecarlo` in config/targets/montecarlo.yaml.
type: object
additionalProperties: false
properties:
  seed: { type: integer, minimum: 0, maximum: 18446744073709551615 }
  photon_factor: { type: number, exclusiveMinimum: 0, maximum: 1000000 }
  only:
    type: [array, "null"]
    minItems: 1
    maxItems: 1000
    uniqueItems: true
    items: { type: string }
  job:
    type: object
    additionalProperties: false
    properties:
      threads: { type: integer, minimum: 1, maximum: 4096 }
      minutes: { type: integer, minimum: 1, maximum: 1000000 }
      memory_mb: { type: integer, minimum: 1, maximum: 100000000 }
  cases:
    type: object
    propertyNames:
      pattern: "^[A-Za-z0-9][A-Za-z0-9_.+-]*$"
      problem: "a case's name may hold only letters, digits and _ . + -"
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      required: [photons]
      properties:
        # The names and values of the fields are checked by the library.
        cloud:
          type: object
          required: [temperature]
          additionalProperties: { type: [number, string] }
        cube:
          type: object
          additionalProperties: false
          required: [file]
          properties:
            file: { type: string }
            axes: { enum: [xyz, zyx] }
            columns: { type: object, additionalProperties: { type: string } }
            units: { type: object, additionalProperties: { type: string } }
            log10: { type: array, maxItems: 100, items: { type: string } }
            fields:
              type: object
              propertyNames:
                enum: [size, temperature, dust_to_gas, density_HeI, density_H2, density_HII,
                       source, source_velocity, source_width, redshift]
              additionalProperties: { type: [number, string, array], maxItems: 3 }
        a_tau: { type: [number, "null"], exclusiveMinimum: 0 }
        photons: &count { type: integer, minimum: 1, maximum: 10000000000000 }
        batch: *count
        plot: { enum: [force, escape, spectrum] }
        curve: { type: string, minLength: 1 }
        colt: { enum: [null, static, destruction, recoil, absorption, expansion, escape] }
        core_skipping: { type: number, minimum: 0 }
        recoil: { type: boolean }
        destruction_probability: { type: [number, "null"], minimum: 0, maximum: 1 }
        absorption_depth: { type: [number, "null"], minimum: 0 }

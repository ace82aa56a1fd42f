# Cross-sections to rates, H₂ levels to line destruction, and the continuum opacities.

from atomic.collisions import POWER_LAWS
from atomic.dust import MODELS, model_file
from atomic.h2 import DEPARTURES, LINES, TERM_CONSTANTS
from atomic.partners import PARTNERS, declared
from atomic.raman import RAMAN


def partner_settings(wildcards):
    chosen = settings(wildcards, "atomic_data", "cross_sections")
    return {
        "atomic_data": chosen["atomic_data"],
        "cross_section": chosen["cross_sections"].get(wildcards.partner),
    }


def dust_files(wildcards):
    model = settings(wildcards, "dust")["dust"].get("model")
    return [MODELS, model_file(model)] if model else []


rule rate:
    input:
        RECORDS,
        lambda w: downloads(partner_settings(w)),
    output:
        rate="{run}/atomic/rates/{partner}.ecsv",
        cross_section="{run}/atomic/cross_sections/{partner}.ecsv",
    log:
        "{run}/logs/rate_{partner}.log",
    wildcard_constraints:
        partner="|".join(PARTNERS),
    params:
        recipe=lambda w: recipe(
            "rate.py",
            partner_settings(w),
            data=[POWER_LAWS] if declared(w.partner).model == "power_law" else [],
        ),
    script:
        "../scripts/rate.py"


rule rates:
    input:
        **{partner: f"{{run}}/atomic/rates/{partner}.ecsv" for partner in PARTNERS},
    output:
        ATOMIC_TABLES["rates"],
    log:
        "{run}/logs/rates.log",
    params:
        recipe=lambda w: recipe("rates.py", settings(w, "atomic_data", "cross_sections")),
    script:
        "../scripts/rates.py"


rule h2_lines:
    input:
        RECORDS,
        lambda w: downloads(settings(w, "h2")),
    output:
        ATOMIC_TABLES["h2_lines"],
    log:
        "{run}/logs/h2_lines.log",
    params:
        recipe=lambda w: recipe(
            "h2_lines.py",
            settings(w, "atomic_data", "h2"),
            data=[TERM_CONSTANTS, LINES, DEPARTURES],
        ),
    script:
        "../scripts/h2_lines.py"


rule dust:
    input:
        RECORDS,
        lambda w: downloads(settings(w, "dust")),
    output:
        ATOMIC_TABLES["dust"],
    log:
        "{run}/logs/dust.log",
    params:
        recipe=lambda w: recipe("dust.py", settings(w, "atomic_data", "dust"), data=dust_files(w)),
    script:
        "../scripts/dust.py"


rule raman:
    input:
        RECORDS,
        lambda w: downloads(settings(w, "raman")),
    output:
        ATOMIC_TABLES["raman"],
    log:
        "{run}/logs/raman.log",
    params:
        recipe=lambda w: recipe("raman.py", settings(w, "raman"), data=[RAMAN]),
    script:
        "../scripts/raman.py"

# Reproduce Buttle et al., or study your own hulls and gauge records. See README.md.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/setup.smk"
include: "workflow/rules/common.smk"
include: "workflow/rules/outputs.smk"
include: "workflow/rules/models.smk"
include: "workflow/rules/wakes.smk"
include: "workflow/rules/tank.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/study.smk"
include: "workflow/rules/wash.smk"
include: "workflow/rules/comparison.smk"
include: "workflow/rules/identification.smk"
include: "workflow/rules/survey.smk"
include: "workflow/rules/shore.smk"
include: "workflow/rules/validation.smk"


rule reproduce_all:
    """Every figure and table of the paper, checked against it."""
    name:
        "reproduce-all"
    default_target: not IS_MODULE
    input:
        verdict="results/verdict.txt",
        summary="results/summary.html",
    message:
        "Open {input.summary} for each figure, what the paper says of it and what we found."


rule study:
    """The figures and tables of the `study` in a config file."""
    input:
        study_manifest,
    message:
        f"Open {study_root(STUDY) if STUDY else ''}/summary.html for the findings."


rule identify:
    """An estimate of the ship behind each record listed under `identify`."""
    input:
        identifications,


rule survey:
    """Every wake in the records listed under `survey`."""
    input:
        wake_lists,


rule shore:
    """A map of the wash on each shore listed under `shore`."""
    input:
        shore_maps,


rule validate:
    """Each model's error on the measurements listed under `validation`."""
    input:
        validation_errors,


rule identification_trials:
    """The errors of identification on simulated records."""
    name:
        "identification-trials"
    input:
        "results/tables/identification_errors.csv",
        "results/tables/identification_classes.csv",
        "results/tables/identification_basin.csv",
        expand("results/figures/extra_identification_errors.{kind}", kind=SUFFIXES),
        "results/tables/survey_detection.csv",


# Every rule of this workflow gets receipts, and every target a check of all that lies behind it.
audit.attach(workflow, [each.name for each in workflow.rules if is_ours(each)])

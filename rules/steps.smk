"""A rule for each step that the study takes. The steps are declared in src/floodshift/pipeline."""


wildcard_constraints:
    shard=r"\d+",


for planned in FLOODSHIFT.rules:

    rule:
        name:
            planned.name
        localrule: planned.step.downloads
        input:
            planned.inputs,
            FLOODSHIFT.check_when_asked(planned),
            # A change of content gives the bundle another name, so their time stamps do not matter.
            [ancient(path) for path in planned.user_files],
        output:
            planned.bundle,
            [declared(path, result) for path, result in planned.results.items()],
        params:
            order=planned.order,
        log:
            planned.log,
        # Other work can fill a core while the last shard ends, but no shard can.
        priority: int(planned.step.sharded)
        threads: planned.step.threads
        resources:
            mem_mb=memory_mb(planned.step.memory_mb),
            runtime=planned.step.minutes,
            usgs_requests=int(planned.step.downloads),
        conda:
            "../envs/floodshift.yaml"
        script:
            "../workflow/scripts/run_step.py"

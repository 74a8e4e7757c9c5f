namespace PetriRel.Sweeping;

/// <summary>A shell script that runs a sweep as a Slurm job array, with a merge that waits for it.</summary>
internal static class SlurmScript
{
    /// <param name="tool">The words that start this program.</param>
    /// <param name="sweep">The sweep's arguments, without shard, folder and format.</param>
    /// <param name="shards">The size of the array.</param>
    /// <param name="folder">Where the shards and the merged result go.</param>
    /// <param name="format">The format of that result.</param>
    public static string Write(IEnumerable<string> tool, IEnumerable<string> sweep, int shards, string folder, string format) => $$"""
        #!/bin/sh
        #SBATCH --job-name=petrirel-sweep
        #SBATCH --array=1-{{shards}}
        #
        # Start it with 'sh THIS-FILE' or 'sbatch THIS-FILE'. Add your site's #SBATCH lines above, such as a partition or a time limit.
        # Started again, it solves only the points that are not finished.
        set -eu
        script=$(cd "$(dirname "$0")" && pwd)/$(basename "$0")
        cd {{Quoted(Environment.CurrentDirectory)}}
        folder={{Quoted(Path.GetFullPath(folder))}}
        result="$folder/results.{{(format == "table" ? "txt" : format)}}"

        petrirel() { {{Words(tool)}} "$@"; }
        solve_shard() { petrirel {{Words(sweep)}} --shard "$SLURM_ARRAY_TASK_ID/{{shards}}" --out "$folder"; }

        # It runs however the shards end, so that its log names any that is missing.
        submit_merge() { sbatch --job-name=petrirel-merge --array=1 --dependency="afterany:$1" "$script" merge; }

        role=${SLURM_ARRAY_TASK_ID:+task}
        case "${1:-$role}" in
          shard) solve_shard ;;
          merge)
            status=0
            petrirel merge "$folder" --format {{format}} > "$result.tmp" || status=$?
            if [ -s "$result.tmp" ]; then mv "$result.tmp" "$result"; else rm "$result.tmp"; fi
            exit "$status" ;;
          task)
            if [ "$SLURM_ARRAY_TASK_ID" = "$SLURM_ARRAY_TASK_MIN" ]; then submit_merge "$SLURM_ARRAY_JOB_ID"; fi
            solve_shard ;;
          *)
            array=$(sbatch --parsable "$script" shard)
            submit_merge "${array%%;*}" ;;
        esac

        """;

    private static string Words(IEnumerable<string> words) => string.Join(' ', words.Select(Quoted));

    private static string Quoted(string word) => $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}

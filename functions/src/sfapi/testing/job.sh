#!/bin/sh
# A CI job as written for Sailfish. Only SAILFISH and the -u are new. Usage: job.sh MATRIX SERVICE_FILE
set -eu
sf() { path=$1; shift; curl -fsS --noproxy '*' --anyauth -u "ci:$TARPON_API_KEY" "$@" "$SAILFISH/sfgui/sfapi/$path"; }
value() { sed -n "s|.*<$1>\([^<]*\)</$1>.*|\1|p"; }
now() { date -u +%d%m%Y-%H:%M:%S; }

began=$(now)
sf "environment/add?name=ci" >/dev/null
trap 'sf "environment/delete?name=ci" >/dev/null' EXIT
sf "services/import?environment=ci&replaceexisting=true" -F "file=@$2" | grep -q '<status>OK</status>'
sf "statistics/register_tag?name=ci" | grep -qi success
matrix=$(sf scripts/upload -F "file=@$1" | value id)
run=$(sf "scripts/$matrix?action=start&environment=ci&autostart=true&tag=ci" | value id)
while [ "$(sf "testscriptruns/$run" | value locked)" = true ]; do sleep 0.2; done

result=$(sf "testscriptruns/$run")
sf "testscriptruns/$run?action=reportzip" -o report.zip
sf "testscriptruns/delete/$run?deleteOnDisk=true" >/dev/null
sf "scripts/delete/$matrix" >/dev/null
sf "statistics/script_runs_history?from=$began&to=$(now)" -o junit.xml
sf statistics/stats_per_tags -X GET -H 'content-type: application/json' -d '{"ci":[]}' -o tags.csv
[ "$(echo "$result" | value scriptStatus) $(echo "$result" | value failed)" = "EXECUTED 0" ]

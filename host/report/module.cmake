target_sources(forewatch_core PRIVATE
  report/report.c report/template.c report/formats.c report/view.c
  report/run_view.c report/map_view.c report/plan_view.c report/world_view.c
  report/positions.c report/sketch.c report/frames.c
  report/study_view.c report/study_tables.c report/digest.c
  report/arrangement.c report/axis.c report/label.c report/cube.c report/cloud.c)

# Embeds the HTML and the script of one kind of page. The script is joined from the files that all
# pages share, then the named ones, then the one that starts the page.
function(forewatch_embed_page kind)
  set(page host/report/page)
  string(TOUPPER "REPORT_${kind}" symbol)
  set(scripts format palette svg axes legend figure intervals ${ARGN} ${kind})
  list(TRANSFORM scripts REPLACE ".+" "${page}/script/\\0.js")
  forewatch_embed(forewatch_core ${symbol}_SCRIPT ${scripts})
  forewatch_embed(forewatch_core ${symbol}_HTML
                  ${page}/head.html ${page}/${kind}.html ${page}/foot.html)
endfunction()

forewatch_embed(forewatch_core REPORT_STYLE host/report/page/style.css)
forewatch_embed_page(run geometry risk team viewport map map_names map_team player timeline
                         histogram)
forewatch_embed_page(study panel multiples calibration)

# Opens a saved page of widgets in headless Chromium, clicks as a user would, and reads the page.
# Set SPAUTOCOR_SCREENSHOT to the path of a PNG file to keep a picture of the page after the last step.

find_chromium <- function() {
  found <- Sys.which(c("chromium", "chromium-browser", "google-chrome"))
  testthat::skip_if(!any(nzchar(found)) || .Platform$OS.type != "unix", "no Chromium")
  found[nzchar(found)][[1]]
}

# A step names a `map`, and either a place to click `at`, or the entry of its switch to `choose`.
browser_script <- "
window.addEventListener('load', async () => {
  const pause = () => new Promise((resume) => setTimeout(resume, 400));
  const seen = [];
  await pause();
  for (const step of STEPS) {
    const box = document.getElementById(step.map);
    const map = HTMLWidgets.find('#' + step.map).getMap();
    let colour = '';
    map.closePopup();
    await pause();
    if (step.at) {
      const point = map.latLngToContainerPoint([step.at[1], step.at[0]]);
      const clientX = box.getBoundingClientRect().left + point.x;
      const clientY = box.getBoundingClientRect().top + point.y;
      // The browser's virtual clock runs timers but may not have run a frame, so finish any drawing that is pending.
      map.eachLayer((layer) => { if (layer._redrawRequest) layer._redraw(); });
      const canvas = box.querySelector('canvas');
      const frame = canvas.getBoundingClientRect();
      const pixel = canvas.getContext('2d').getImageData(clientX - frame.left, clientY - frame.top, 1, 1).data;
      colour = '#' + [0, 1, 2].map((i) => pixel[i].toString(16).padStart(2, '0')).join('').toUpperCase();
      canvas.dispatchEvent(new MouseEvent('click', { clientX, clientY, bubbles: true }));
    } else {
      box.querySelectorAll('.leaflet-control-layers-base input')[step.choose - 1].click();
    }
    await pause();
    const text = (parts) => Array.from(box.querySelectorAll(parts), (part) => part.offsetParent ? part.innerText : '')
      .join('').replace(/\\s+/g, ' ').trim();
    seen.push([text('.leaflet-popup-content'), text('.legend'), text('.leaflet-control-layers-base'), colour,
      box.querySelectorAll('img, script, b').length].join('\\t'));
  }
  document.body.setAttribute('data-seen', encodeURIComponent(seen.join('\\n')));
});
"

# What the page shows after each step: its `popup`, `legend` and `switch`, the `colour` that was clicked, and how many
# elements came from `markup` in the user's text.
browse <- function(widgets, steps, height = 400) {
  chromium <- find_chromium()
  folder <- withr::local_tempdir()
  page <- file.path(folder, "page.html")
  for (id in names(widgets)) widgets[[id]][c("elementId", "width", "height")] <- list(id, 900, height)
  script <- sub("STEPS", steps_as_script(steps), browser_script, fixed = TRUE)
  htmltools::save_html(htmltools::tagList(unname(widgets), htmltools::tags$script(htmltools::HTML(script))), page)
  screenshot <- Sys.getenv("SPAUTOCOR_SCREENSHOT")
  flags <- c(
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", if (Sys.info()[["effective_user"]] == "root") "--no-sandbox",
    "--host-resolver-rules=MAP * ~NOTFOUND", paste0("--user-data-dir=", file.path(folder, "profile")),
    paste0("--window-size=930,", height * length(widgets) + 160), "--virtual-time-budget=60000", "--dump-dom",
    if (nzchar(screenshot)) paste0("--screenshot=", screenshot), paste0("file://", page)
  )
  withr::local_envvar(XDG_CONFIG_HOME = folder, XDG_CACHE_HOME = folder, LD_LIBRARY_PATH = NA)
  dom <- system2(chromium, shQuote(flags), stdout = TRUE, stderr = FALSE, timeout = 300)
  body <- grep("<body.* data-seen=", dom, value = TRUE)
  if (length(body) != 1) stop("The page did not finish its steps.")
  seen <- `Encoding<-`(utils::URLdecode(sub(".*data-seen=\"([^\"]*)\".*", "\\1", body)), "UTF-8")
  cells <- do.call(rbind, strsplit(strsplit(seen, "\n")[[1]], "\t"))
  stats::setNames(as.data.frame(cells), c("popup", "legend", "switch", "colour", "markup"))
}

steps_as_script <- function(steps) {
  step_text <- function(step) {
    action <- if (is.null(step$at)) paste("choose:", step$choose) else paste0("at: [", toString(step$at), "]")
    paste0("{map: '", step$map, "', ", action, "}")
  }
  paste0("[", toString(vapply(steps, step_text, "")), "]")
}

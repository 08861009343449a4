// Copies a secret that is shown once. Without TLS browsers have no clipboard API, so the text is also selected.
document.getElementById("copy-secret").addEventListener("click", async ({ currentTarget: button }) => {
  const field = document.getElementById("secret");
  const label = button.querySelector("span");
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    label.textContent = "Copied";
  } catch {
    label.textContent = "Press Ctrl+C";
  }
});

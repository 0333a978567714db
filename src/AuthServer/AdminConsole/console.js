// The console works without this script. It adds the copy buttons, and fits the menu and the tables to a narrow screen.
document.addEventListener('click', async ({ target }) => {
  if (!target.matches('[data-copy]')) return;
  const value = target.previousElementSibling;
  try {
    await navigator.clipboard.writeText(value.textContent);
    target.textContent = 'Copied';
  } catch {
    getSelection().selectAllChildren(value);
    target.textContent = 'Selected';
  }
});

const narrow = matchMedia('(max-width: 56rem)');
const fold = () => { document.querySelector('.menu').open = !narrow.matches; };
narrow.addEventListener('change', fold);
fold();

for (const table of document.querySelectorAll('.card:not(.matrix) table')) {
  const heads = [...table.tHead.rows[0].cells].map((cell) => cell.querySelector(':not(.visually-hidden)')?.textContent);
  for (const cell of table.querySelectorAll('td')) {
    if (heads[cell.cellIndex]) cell.dataset.head = heads[cell.cellIndex];
  }
  table.classList.add('stacked');
}

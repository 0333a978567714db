// The console works without this script. It adds the copy buttons, and folds the menu away on a narrow screen.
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

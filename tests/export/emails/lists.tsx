import { Html, Link, Text } from "react-email";

interface Props {
  steps: string[];
  people: { name: string; active: boolean; url?: string; score?: number }[];
  grid: number[][];
  extras?: readonly string[];
  "first-name"?: string;
  if?: string;
}

export default function Lists({ steps, people, grid, extras = [], ...others }: Props) {
  return (
    <Html>
      <Text>
        {others["first-name"]} {others.if} First is {people[0]?.name ?? "nobody"}.
      </Text>
      <ol>
        {steps.map((step) => (
          <li key={step}>{step}</li>
        ))}
      </ol>
      <ul>
        {people
          .filter((person) => person.active)
          .map(({ name, url, score }) => (
            <li key={name.toLowerCase()}>
              {name} <Link href={url}>{url}</Link> scored {score}
            </li>
          ))}
      </ul>
      {steps.slice(1, 3).map((step, index) => (
        <Text key={step}>
          {index + 1} of {steps.length}: {step}
          {index === steps.length - 2 ? "." : ";"}
        </Text>
      ))}
      <table>
        <tbody>
          {grid.map((row) => (
            <tr key={row.join()}>
              {row.map((cell) => (
                <td key={cell} style={{ width: cell, opacity: cell }}>
                  {cell * 2} {others.if}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <Text>Extras: {extras.length > 0 ? extras.map((extra) => `"${extra}"`).join(" and ") : "none"}</Text>
    </Html>
  );
}

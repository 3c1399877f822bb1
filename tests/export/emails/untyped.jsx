import { Html, Text } from "react-email";

export default function Untyped(props) {
  return (
    <Html>
      <Text>Hi {props.user.name}</Text>
      {props.coupon && <Text>Use {props.coupon}</Text>}
      {props.lines.map((line) => (
        <Text key={line.id}>
          {line.id}: {line.amount}
        </Text>
      ))}
    </Html>
  );
}

Untyped.PreviewProps = { user: { name: "Ada" }, lines: [{ id: "a", amount: 1 }] };
